find_package(PkgConfig REQUIRED)
find_package(TBB REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(HOST_IO REQUIRED IMPORTED_TARGET sndfile libzstd soxr)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/corpus_tools/cli/")
add_library(voxpack_corpus_tools STATIC ${sources})
target_link_libraries(voxpack_corpus_tools PUBLIC voxpack_analysis
                      PRIVATE PkgConfig::HOST_IO TBB::tbb nlohmann_json::nlohmann_json)
add_subdirectory(report)

find_package(CLI11 REQUIRED)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(voxpack ${cli_sources})
set_target_properties(voxpack PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(voxpack PRIVATE VOXPACK_VERSION="${PROJECT_VERSION}")
target_link_libraries(voxpack PRIVATE voxpack_corpus_tools CLI11::CLI11 nlohmann_json::nlohmann_json)
# Parsing a call needs no optimiser, and CLI11 builds several times as fast without it.
set_source_files_properties(cli/command.cpp PROPERTIES COMPILE_OPTIONS -O0)
