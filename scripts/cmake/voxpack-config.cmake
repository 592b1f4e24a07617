# find_package(voxpack) gives voxpack::runtime, and voxpack::runtime_shared where that was built. They need nothing else.
# find_package(voxpack COMPONENTS encoder) adds voxpack::encoder.
include("${CMAKE_CURRENT_LIST_DIR}/voxpack-runtime.cmake")

foreach(voxpack_component IN LISTS voxpack_FIND_COMPONENTS)
  if(voxpack_component STREQUAL "encoder" AND EXISTS "${CMAKE_CURRENT_LIST_DIR}/voxpack-encoder.cmake")
    include("${CMAKE_CURRENT_LIST_DIR}/encoder-libraries.cmake")
    set(voxpack_fault "voxpack's encoder needs these Debian packages, or their like: ${voxpack_missing}")
    if(NOT voxpack_missing)
      include("${CMAKE_CURRENT_LIST_DIR}/voxpack-encoder.cmake")
    endif()
  else()
    set(voxpack_fault "This installation of voxpack has no component '${voxpack_component}'.")
  endif()

  if(TARGET voxpack::${voxpack_component})
    set(voxpack_${voxpack_component}_FOUND TRUE)
  elseif(voxpack_FIND_REQUIRED_${voxpack_component})
    set(voxpack_FOUND FALSE)
    set(voxpack_NOT_FOUND_MESSAGE "${voxpack_fault}")
  endif()
endforeach()
