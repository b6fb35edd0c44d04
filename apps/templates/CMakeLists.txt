cmake_minimum_required(VERSION 3.25)
project(@NAME@ VERSION 0.1.0 LANGUAGES CXX)

# The hint is the diphase that wrote this project. -D CMAKE_PREFIX_PATH=DIR chooses another.
find_package(diphase REQUIRED HINTS [=[@INSTALLATION@]=])
diphase_add_plugin(@NAME@ plugin.cpp)
