# Says whether the release under CMAKE_PREFIX_PATH meets the request in WANTED.
cmake_minimum_required(VERSION 3.19)
project(version NONE)

find_package(dci ${WANTED} CONFIG QUIET PATHS ${CMAKE_PREFIX_PATH} NO_DEFAULT_PATH)
list(REMOVE_DUPLICATES dci_CONSIDERED_VERSIONS)
message(STATUS "found ${dci_FOUND}, considered ${dci_CONSIDERED_VERSIONS}")
