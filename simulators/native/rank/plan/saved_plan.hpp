// A plan as plain values, which Python can pickle. It holds the reduced sum itself, so that a slice
// means the same on every machine; the programs are compiled anew for the machine that loads it.
#pragma once

#include <string>
#include <tuple>

#include "rank/plan/plan.hpp"

namespace feynbench {

// Instruction set, whether in single precision, caches, bytes and threads.
using SavedMachine = std::tuple<std::string, bool, std::vector<std::pair<int, int>>, double, int>;
// Mantissa, exponent, the later neighbours of each variable, weights, vertices and open vertices.
using SavedSum = std::tuple<Complex, long, std::vector<Order>, std::vector<Complex>, Order,
                            std::vector<std::pair<int, bool>>>;
// Variables, tree, sliced vertices, the widths before and after slicing, a slice's operations and
// seconds, and whether it is within reach.
using SavedComponent = std::tuple<Order, Tree, Order, int, int, double, double, bool>;
using SavedPlan = std::tuple<SavedMachine, SavedSum, std::vector<SavedComponent>>;

// Throws std::invalid_argument for a cache that the kernels cannot work with.
Machine load_machine(const SavedMachine& saved);

SavedPlan save_plan(const Plan& plan);
Plan load_plan(const SavedPlan& saved);

}  // namespace feynbench
