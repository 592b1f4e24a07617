# The runtime: codec's reading half and synthesis. It links to nothing.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(voxpack_runtime STATIC ${sources} $<TARGET_OBJECTS:voxpack_codec_reading>)
add_library(voxpack::runtime ALIAS voxpack_runtime)
target_include_directories(voxpack_runtime PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(voxpack_runtime PUBLIC VOXPACK_REFINEMENT=$<BOOL:${VOXPACK_REFINEMENT}>)
target_compile_options(voxpack_runtime PRIVATE ${VOXPACK_RUNTIME_FLAGS})
set_target_properties(voxpack_runtime PROPERTIES OUTPUT_NAME voxpack EXPORT_NAME runtime)

if(VOXPACK_SHARED)
  add_library(voxpack_runtime_shared SHARED $<TARGET_OBJECTS:voxpack_runtime> $<TARGET_OBJECTS:voxpack_codec_reading>)
  add_library(voxpack::runtime_shared ALIAS voxpack_runtime_shared)
  add_dependencies(voxpack_runtime_shared voxpack_runtime)
  target_include_directories(voxpack_runtime_shared PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_options(voxpack_runtime_shared PRIVATE
                      "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/api/exported_symbols.map")
  set_target_properties(voxpack_runtime_shared PROPERTIES OUTPUT_NAME voxpack EXPORT_NAME runtime_shared
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
