// Expectation values of Pauli strings in a state vector.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "common/bits.hpp"
#include "rank/sum/precise.hpp"

namespace feynbench {

// Bits of an amplitude's index. A qubit with Y is in both.
struct PauliMasks {
  Word x, z;
};

// ⟨state|P|state⟩ for each string P. Those that flip the same qubits share one pass.
std::vector<double> pauli_values(std::span<const Complex> state,
                                 std::span<const PauliMasks> strings,
                                 const std::function<void()>& checkpoint);

}  // namespace feynbench
