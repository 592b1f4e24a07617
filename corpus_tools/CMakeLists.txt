find_package(PkgConfig REQUIRED)
find_package(TBB REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(HOST_IO REQUIRED IMPORTED_TARGET sndfile libzstd soxr)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/corpus_tools/cli/")
add_library(voxpack_corpus_tools STATIC ${sources})
target_link_libraries(voxpack_corpus_tools PUBLIC voxpack_analysis
                      PRIVATE PkgConfig::HOST_IO TBB::tbb nlohmann_json::nlohmann_json)
