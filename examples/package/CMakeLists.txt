# For FetchContent or add_subdirectory. It builds nothing: one of your files defines
# DCI_IMPLEMENTATION.
cmake_minimum_required(VERSION 3.18)
project(dci LANGUAGES NONE)

get_filename_component(DCI_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
include("${CMAKE_CURRENT_LIST_DIR}/dci-target.cmake")
set_target_properties(dci::dci PROPERTIES IMPORTED_GLOBAL TRUE)
