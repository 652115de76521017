cmake_minimum_required(VERSION 3.21)
project(friedmann LANGUAGES C CXX)

find_package(wform REQUIRED)

add_executable(friedmann friedmann.cc)
target_link_libraries(friedmann PRIVATE wform::wform)
