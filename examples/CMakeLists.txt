# Three plugins, built outside diphase. Give -D CMAKE_PREFIX_PATH=DIR unless diphase is on the PATH.
cmake_minimum_required(VERSION 3.25)
project(diphase-examples VERSION 1.0.0 LANGUAGES CXX)

find_package(diphase REQUIRED)
diphase_add_plugin(mie-gruneisen mie-gruneisen/mie_gruneisen.cpp)
diphase_add_plugin(shallow-water shallow-water/shallow_water.cpp)
diphase_add_plugin(sweby sweby/sweby.cpp)
