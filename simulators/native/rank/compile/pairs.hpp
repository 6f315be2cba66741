// Runs neighbouring operations two at a time, which halves their loads and stores.
#pragma once

#include "rank/compile/program.hpp"

namespace feynbench {

// Replaces operations of `program` by PairOperations where it can. Nested passes are not touched.
void fuse_pairs(Program& program);

}  // namespace feynbench
