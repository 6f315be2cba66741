// From gates to a graph sum, with no approximation.
#pragma once

#include <span>
#include <string_view>

#include "rank/graph_sum.hpp"

namespace feynbench {

class Builder {
 public:
  using Qubits = std::span<const int>;
  using Angles = std::span<const double>;  // In units of π.

  struct Rule {
    std::string_view name;
    std::size_t num_qubits, num_angles;
    void (*apply)(Builder&, Qubits, Angles);
  };

  // The gates that have a rule of their own. The caller decomposes the others into these.
  static std::span<const Rule> rules();

  // `radians` in units of π. A multiple of π/8, to the rounding of a double, becomes exact.
  static double half_turns(double radians);

  Builder(int num_qubits, double global_phase);

  // ⟨bits|gates|0…0⟩. Nothing may be added after this.
  GraphSum finish(std::string_view bits);

  Geometry geometry;

 private:
  int add_variable(int qubit);
  void join(int u, int v) { toggle_edge(graph_, u, v); }
  void add_phase(double& phase, double angle);
  void couple(int a, int b);

  void phase(int qubit, double angle) { add_phase(phases_[wires_[qubit]], angle); }
  void global_phase(double angle) { add_phase(global_phase_, angle); }
  void hadamard(int qubit);
  void x_phase(int qubit, double angle);
  void euler(int qubit, double theta, double phi, double lambda);
  void cz(int a, int b);
  void swap(int a, int b);
  void parity_phase(std::initializer_list<int> qubits, double angle);

  Graph graph_;
  std::vector<double> phases_;  // Of each variable, when it is 1.
  std::vector<int> wires_;      // The variable that each qubit holds now.
  double global_phase_;
  long hadamards_ = 0;
};

}  // namespace feynbench
