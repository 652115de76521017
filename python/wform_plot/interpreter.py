"""Finds a Python that has the packages for plotting. This module needs none of them."""

import importlib.util
import os
import sys

PACKAGES = ("numpy", "matplotlib", "meshio", "h5py")
SYSTEM_PYTHON = "/usr/bin/python3"
SECOND_TRY = "WFORM_PLOT_SECOND_TRY"


def require_packages() -> None:
    """Returns if they are there. If not, it starts the script anew in the system's Python, for
    which Debian installs them; and failing that, says what to install."""
    missing = [name for name in PACKAGES if importlib.util.find_spec(name) is None]
    if not missing and sys.version_info >= (3, 10):
        return
    if SECOND_TRY not in os.environ and os.access(SYSTEM_PYTHON, os.X_OK):
        os.execve(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv], {**os.environ, SECOND_TRY: "1"})
    print(f"{os.path.basename(sys.argv[0])}: needs Python 3.10 or later with "
          f"{', '.join(PACKAGES)}. Install them with one of\n"
          f"  apt-get install {' '.join(f'python3-{name}' for name in missing or PACKAGES)}\n"
          f"  python3 -m pip install {' '.join(PACKAGES)}", file=sys.stderr)
    sys.exit(1)
