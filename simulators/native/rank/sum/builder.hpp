// From gates to a graph sum, with no approximation.
#pragma once

#include <span>
#include <string_view>

#include "rank/sum/angle.hpp"
#include "rank/sum/graph_sum.hpp"

namespace feynbench {

class Builder {
 public:
  Builder(int num_qubits, double global_phase_radians);

  // ⟨bits|gates|0…0⟩, where '.' leaves a qubit open.
  GraphSum finish(std::string_view bits) const;

  const Geometry& geometry() const { return geometry_; }

  long toffolis() const { return toffolis_; }  // Those that have needed variables.

  Angle angle_of(double radians) { return Angle::of_radians(radians, inexactness_.lost); }

  // Notes that an angle is not the circuit's own, but was computed from those in doubles.
  void note_rounded_angle() { inexactness_.of_weights = 0x1p-52; }

  // Announces a gate on at most three qubits, so that its variables can be assigned to a block.
  void begin_gate(std::span<const int> qubits);

  void global_phase(Angle angle) { global_phase_ += angle; }
  void phase(int qubit, Angle angle);
  void flip(int qubit) { wires_[qubit].flipped ^= true; }
  void hadamard(int qubit);
  void x_phase(int qubit, Angle angle);
  void euler(int qubit, Angle theta, Angle phi, Angle lambda);
  void cz(int a, int b);
  void cx(int control, int target);
  void controlled_phase(int a, int b, Angle angle);
  void swap(int a, int b);
  void ccz(int a, int b, int c);
  void ccx(int a, int b, int target);
  // Leaves the qubit's value to be summed over, and starts it again at 0: |0⟩⟨0| + |0⟩⟨1|.
  void forget(int qubit) { wires_[qubit] = {.block = wires_[qubit].block}; }
  void parity_phase(std::initializer_list<int> qubits, Angle angle);

 private:
  static constexpr int kNoVariable = -1;

  // A qubit holds x_variable, or 1 − x_variable if flipped. One in a known basis state has no
  // variable, and holds `flipped`.
  struct Wire {
    int variable = kNoVariable;
    bool flipped = false;
    int block = 0;

    bool known() const { return variable == kNoVariable; }
  };

  struct Variable {
    Angle phase = {};        // When it is 1.
    bool in_a_gate = false;  // Whether a gate on several qubits has used it.
    bool summed = false;     // Whether the builder has already summed it out.
  };

  int add_variable(int qubit);
  void join(int u, int v);
  void add_phase_to(int variable, Angle angle) { variables_[variable].phase += angle; }

  Geometry geometry_;
  Graph graph_;
  std::vector<Variable> variables_;
  std::vector<Wire> wires_;
  Angle global_phase_;
  Inexactness inexactness_;
  int gates_ = 0, gate_block_ = 0;  // The number of the present gate, and its block.
  long toffolis_ = 0;
  long hadamards_ = 0;         // Each is a factor 1/√2.
  bool gate_couples_ = false;  // Whether the present gate is on several qubits.
};

}  // namespace feynbench
