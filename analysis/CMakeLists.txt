find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Ceres REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(voxpack_analysis STATIC ${sources})
target_include_directories(voxpack_analysis PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(voxpack_analysis PUBLIC voxpack_codec_writing
                      PRIVATE Eigen3::Eigen Ceres::ceres PkgConfig::FFTW)
target_compile_options(voxpack_analysis PRIVATE -fno-trapping-math)
