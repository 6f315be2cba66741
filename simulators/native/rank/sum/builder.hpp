// From gates to a graph sum, with no approximation. Angles are in units of π.
#pragma once

#include <span>
#include <string_view>

#include "rank/sum/graph_sum.hpp"

namespace feynbench {

class Builder {
 public:
  // `radians` in units of π. A multiple of π/8, to the rounding of a double, becomes exact.
  static double half_turns(double radians);

  Builder(int num_qubits, double global_phase_radians);

  // ⟨bits|gates|0…0⟩, where '.' leaves a qubit open.
  GraphSum finish(std::string_view bits) const;

  const Geometry& geometry() const { return geometry_; }

  // Announces a gate on at most three qubits, so that its variables can be assigned to a block.
  void begin_gate(std::span<const int> qubits);

  void global_phase(double angle);
  void phase(int qubit, double angle);
  void flip(int qubit) { wires_[qubit].flipped ^= true; }
  void hadamard(int qubit);
  void x_phase(int qubit, double angle);
  void euler(int qubit, double theta, double phi, double lambda);
  void cz(int a, int b);
  void cx(int control, int target);
  void controlled_phase(int a, int b, double angle);
  void swap(int a, int b);
  void ccz(int a, int b, int c);
  void ccx(int a, int b, int target);
  void parity_phase(std::initializer_list<int> qubits, double angle);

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
    double phase = 0;        // When it is 1.
    bool in_a_gate = false;  // Whether a gate on several qubits has used it.
    bool summed = false;     // Whether the builder has already summed it out.
  };

  int add_variable(int qubit);
  void add_phase_to(int variable, double angle);

  Geometry geometry_;
  Graph graph_;
  std::vector<Variable> variables_;
  std::vector<Wire> wires_;
  double global_phase_;
  long hadamards_ = 0;         // Each is a factor 1/√2.
  bool gate_couples_ = false;  // Whether the present gate is on several qubits.
};

}  // namespace feynbench
