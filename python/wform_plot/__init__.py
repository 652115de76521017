"""Turns an output directory of wform into a figure. scripts/wform-plot is its command."""
