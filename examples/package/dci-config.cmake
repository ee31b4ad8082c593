# For find_package(dci). It is installed in share/cmake/dci, so the prefix may move.
get_filename_component(DCI_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../../../include" ABSOLUTE)
include("${CMAKE_CURRENT_LIST_DIR}/dci-target.cmake")
