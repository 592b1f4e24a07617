#pragma once
#include <cstdio>
#include <cstdlib>
#define TUNE(name, value)                                                                                              \
  ([] {                                                                                                                \
    static const float tuned =                                                                                         \
        std::getenv(#name) != nullptr ? static_cast<float>(std::atof(std::getenv(#name))) : static_cast<float>(value); \
    return tuned;                                                                                                      \
  }())
