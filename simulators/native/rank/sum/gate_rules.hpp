// The gates that feynrank knows by name. The caller decomposes all others into these.
#pragma once

#include "rank/sum/builder.hpp"

namespace feynbench {

struct GateRule {
  using Qubits = std::span<const int>;
  using Angles = std::span<const Angle>;

  std::string_view name;
  std::size_t num_qubits, num_angles;
  void (*apply)(Builder&, Qubits, Angles);
};

std::span<const GateRule> gate_rules();

}  // namespace feynbench
