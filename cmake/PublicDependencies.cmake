# What the public headers include, for diphase's own build and for outside projects alike.
find_package(fmt CONFIG REQUIRED)
find_package(xsimd CONFIG REQUIRED)

# Debian's xsimd package asks for xtl, which only its optional complex numbers need.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")
