cmake_minimum_required(VERSION 3.25)
project(frozen VERSION 1.0.0 LANGUAGES CXX)
find_package(diphase REQUIRED)

# With the equation of state in ../plugin, these are one of every kind. `flow` is a model built from common/.
foreach(kind IN ITEMS flow model scheme limiter source splitting boundary mesh output)
  diphase_add_plugin(frozen-${kind} ${kind}.cpp)
endforeach()
