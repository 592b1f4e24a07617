# The runtime: codec's reading half and synthesis. It links to nothing.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(voxpack_runtime STATIC ${sources} $<TARGET_OBJECTS:voxpack_codec_reading>)
add_library(voxpack::runtime ALIAS voxpack_runtime)
target_include_directories(voxpack_runtime PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(voxpack_runtime PRIVATE VOXPACK_REFINEMENT=$<BOOL:${VOXPACK_REFINEMENT}>)
target_compile_options(voxpack_runtime PRIVATE ${VOXPACK_RUNTIME_FLAGS})
