# cmake -S . -B build -DCMAKE_PREFIX_PATH=DIR && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(bincp_examples CXX)

find_package(bincp 0.1 REQUIRED)
find_package(OpenMP REQUIRED)

add_executable(field field.cpp)
target_compile_features(field PRIVATE cxx_std_11)
target_link_libraries(field PRIVATE bincp::bincp OpenMP::OpenMP_CXX)

add_executable(field_static field.cpp)
target_compile_features(field_static PRIVATE cxx_std_11)
target_link_libraries(field_static PRIVATE bincp::static OpenMP::OpenMP_CXX)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI)
if(MPI_FOUND)
  add_executable(field_mpi field.cpp)
  target_compile_features(field_mpi PRIVATE cxx_std_11)
  target_compile_definitions(field_mpi PRIVATE WITH_MPI)
  target_link_libraries(field_mpi PRIVATE bincp::bincp OpenMP::OpenMP_CXX MPI::MPI_CXX)
endif()
