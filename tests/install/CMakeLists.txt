# A user's project, which takes dci from REPOSITORY if that is set, and otherwise from a prefix.
cmake_minimum_required(VERSION 3.18)
project(user C)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(dci GIT_REPOSITORY ${REPOSITORY} GIT_TAG main SOURCE_SUBDIR examples/package)
  FetchContent_MakeAvailable(dci)
else()
  find_package(dci ${WANTED} CONFIG REQUIRED)
endif()

add_executable(program program.c)
target_link_libraries(program PRIVATE dci::dci)
