// Catch2 2 is slow to compile, so every test program shares this copy.
#define CATCH_CONFIG_RUNNER
#include "catch.hpp"

int run_catch(int argc, char** argv) { return Catch::Session().run(argc, argv); }
