cmake_minimum_required(VERSION 3.21)
project(wform_example_plugin LANGUAGES C CXX)

find_package(wform REQUIRED)

add_library(example_plugin MODULE atmosphere.cc diode.cc drag.cc plasma.cc rindler.cc
  transonic.cc)
target_link_libraries(example_plugin PRIVATE wform::wform)
