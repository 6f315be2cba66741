cmake_minimum_required(VERSION 3.18...4.0)
project(feynbench LANGUAGES NONE)

if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  message(WARNING " feynbench needs Linux: see docs/installing.md for macOS and Windows.")
endif()

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE)  # Look again next time.
  # The leading space keeps CMake from breaking the line.
  message(FATAL_ERROR " feynbench needs a C++20 compiler: install g++ (apt install g++, "
                      "or dnf install gcc-c++).")
endif()
enable_language(CXX)

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(CheckIncludeFileCXX)
if(cxx_std_20 IN_LIST CMAKE_CXX_COMPILE_FEATURES)
  check_include_file_cxx(span FEYNBENCH_HAS_CXX20)
endif()
if(NOT FEYNBENCH_HAS_CXX20)
  unset(FEYNBENCH_HAS_CXX20 CACHE)
  message(FATAL_ERROR " feynbench needs a C++20 compiler, and ${CMAKE_CXX_COMPILER} "
                      "${CMAKE_CXX_COMPILER_VERSION} is too old: set CXX to a newer one.")
endif()

option(FEYNBENCH_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(FEYNBENCH_TESTS "Build the C++ unit tests in place of the Python modules" OFF)
option(FEYNBENCH_WERROR "Treat compiler warnings as errors" OFF)

find_package(Threads REQUIRED)
if(NOT FEYNBENCH_TESTS)
  find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
  if(NOT Python_FOUND)
    message(FATAL_ERROR " feynbench needs Python's headers: install them (apt install "
                        "python3-dev, or dnf install python3-devel).")
  endif()
  find_package(nanobind CONFIG REQUIRED)
endif()

if(FEYNBENCH_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
  # The unit tests are short, so most of their time would go to the optimizer.
  add_compile_options($<IF:$<BOOL:${FEYNBENCH_TESTS}>,-O0,-O1>)
  add_link_options(-fsanitize=address,undefined)
endif()

# What all of our targets share: the root of #include paths, the warnings and threads.
add_library(feynbench_settings INTERFACE)
target_include_directories(feynbench_settings INTERFACE simulators/native)
target_compile_options(feynbench_settings
  INTERFACE -Wall -Wextra $<$<BOOL:${FEYNBENCH_WERROR}>:-Werror>)
target_link_libraries(feynbench_settings INTERFACE Threads::Threads)
# Counting bits is much of our work. NumPy, too, needs this instruction of an x86-64.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(feynbench_settings INTERFACE -mpopcnt)
endif()

# feynbench_library(<name> <source>...): code free of Python, which the unit tests can reach.
function(feynbench_library name)
  add_library(${name} STATIC ${ARGN})
  # Compiling files together halves the time, most of which goes to the standard library's headers.
  # So names in unnamed namespaces must differ between the files of one library.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 14)
  target_link_libraries(${name} PUBLIC feynbench_settings)
  set_property(GLOBAL APPEND PROPERTY FEYNBENCH_LIBRARIES ${name})
endfunction()

# feynbench_module(<name> <source>... [LIBRARIES <library>...]): an extension module, installed as
# feynbench.simulators.native.<name>.
function(feynbench_module name)
  if(FEYNBENCH_TESTS)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 module "" "" LIBRARIES)
  nanobind_add_module(${name} NOMINSIZE ${module_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE feynbench_settings ${module_LIBRARIES})
  install(TARGETS ${name} LIBRARY DESTINATION feynbench/simulators/native)
endfunction()

file(GLOB folder_lists CONFIGURE_DEPENDS simulators/native/*/CMakeLists.txt)
foreach(folder_list ${folder_lists})
  get_filename_component(folder ${folder_list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

if(FEYNBENCH_TESTS)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS simulators/native/*.test.cpp)
  get_property(libraries GLOBAL PROPERTY FEYNBENCH_LIBRARIES)
  add_executable(native_tests simulators/native/testing/main.cpp ${tests})
  target_link_libraries(native_tests PRIVATE ${libraries})
  set_target_properties(native_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
