# cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(groups LANGUAGES CXX)

find_package(rposix 0.1 REQUIRED)

add_executable(groups groups.cpp)
target_compile_features(groups PRIVATE cxx_std_17)
target_link_libraries(groups PRIVATE rposix::rposix)
