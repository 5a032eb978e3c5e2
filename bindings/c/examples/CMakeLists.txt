# cmake -S . -B build -DCMAKE_PREFIX_PATH=DIR && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(bincp_examples CXX)

find_package(bincp 0.1 REQUIRED)
enable_testing()

function(add_field name)
  add_executable(${name} field.cpp)
  target_compile_features(${name} PRIVATE cxx_std_11)
  target_link_libraries(${name} PRIVATE ${ARGN})
  # The loop's reduction needs OpenMP 3.1. Without that it runs on one thread.
  if(OpenMP_CXX_VERSION VERSION_GREATER_EQUAL 3.1)
    target_link_libraries(${name} PRIVATE OpenMP::OpenMP_CXX)
  endif()
endfunction()

find_package(OpenMP)
add_field(field bincp::bincp)
add_test(NAME field COMMAND field)

if(TARGET bincp::static)
  add_field(field_static bincp::static)
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI)
if(MPI_FOUND)
  add_field(field_mpi bincp::bincp MPI::MPI_CXX)
  target_compile_definitions(field_mpi PRIVATE WITH_MPI)
endif()
