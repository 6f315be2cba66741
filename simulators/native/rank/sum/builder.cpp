#include "rank/sum/builder.hpp"

#include <array>
#include <numbers>

namespace feynbench {
namespace {

bool is_whole(Angle angle) { return angle.is_multiple_of(kPi); }
bool is_odd(Angle whole_angle) { return !whole_angle.is_multiple_of(kTwoPi); }

// Circuits repeat a few angles many times, and a sine of 104 bits is dear.
class RecentUnits {
 public:
  Precise of(Angle angle) {
    if (angle.is_multiple_of(Angle::eighths(1))) return angle.unit();
    const auto known = std::ranges::find(angles_, angle);
    if (known != angles_.end()) return units_[known - angles_.begin()];
    oldest_ = (oldest_ + 1) % kCount;
    angles_[oldest_] = angle;
    return units_[oldest_] = angle.unit();
  }

 private:
  static constexpr int kCount = 12;
  std::array<Angle, kCount> angles_{};
  std::array<Precise, kCount> units_;
  int oldest_ = 0;
};

}  // namespace

Builder::Builder(int num_qubits, double global_phase_radians) : wires_(num_qubits) {
  global_phase_ = angle_of(global_phase_radians);
  geometry_.num_qubits = num_qubits;
  for (Wire& wire : wires_) wire.block = geometry_.num_blocks++;
}

// A block takes the variables that enter it, so that blocks meet only along wires.
void Builder::begin_gate(std::span<const int> qubits) {
  ++gates_;
  gate_couples_ = qubits.size() > 1;
  const int first = gate_block_ = wires_[qubits.front()].block;
  if (!gate_couples_) return;
  const bool goes_on = wires_[qubits[1]].block == first && wires_[qubits.back()].block == first;
  const int block = gate_block_ = goes_on ? first : geometry_.num_blocks++;
  // Far more blocks than variables are of no use to the search.
  const bool links_matter = !goes_on && geometry_.block_links.size() < 8 * variables_.size();
  for (int qubit : qubits) {
    Wire& wire = wires_[qubit];
    const int before = std::exchange(wire.block, block);
    if (wire.known()) continue;
    if (links_matter) geometry_.block_links.push_back({before, block, 1});
    if (std::exchange(variables_[wire.variable].in_a_gate, true)) continue;
    geometry_.sites[wire.variable].block = block;
  }
}

int Builder::add_variable(int qubit) {
  graph_.emplace_back();
  variables_.push_back({.in_a_gate = gate_couples_});
  geometry_.sites.push_back({qubit, qubit, wires_[qubit].block});
  return int(graph_.size()) - 1;
}

void Builder::join(int u, int v) {
  toggle_edge(graph_, u, v);
  if (!geometry_.has_edges) return;
  constexpr std::size_t kMostEdges = 1 << 17, kMostPerVariable = 8;
  geometry_.edges.push_back({u, v, gates_, gate_block_, gate_couples_});
  if (geometry_.edges.size() < std::min(kMostEdges, kMostPerVariable * variables_.size())) return;
  geometry_.edges = {};
  geometry_.has_edges = false;
}

void Builder::phase(int qubit, Angle angle) {
  const Wire wire = wires_[qubit];
  if (wire.flipped) global_phase(angle);
  if (!wire.known()) add_phase_to(wire.variable, wire.flipped ? -angle : angle);
}

void Builder::hadamard(int qubit) {
  Wire& wire = wires_[qubit];
  if (!wire.known() && graph_[wire.variable].empty() && is_whole(variables_[wire.variable].phase)) {
    // H takes |+⟩ or |−⟩ back to a basis state, as at the end of a Toffoli gate written out.
    const bool value = is_odd(variables_[wire.variable].phase);
    if (wire.flipped && value) global_phase(kPi);
    variables_[wire.variable].summed = true;
    wire = {kNoVariable, value, wire.block};
    --hadamards_;
    return;
  }
  const int next = add_variable(qubit);
  if (!wire.known()) join(wire.variable, next);
  if (wire.flipped) add_phase_to(next, kPi);
  wire = {next, false, wire.block};
  ++hadamards_;
}

// H·diag(1, e^(i·angle))·H.
void Builder::x_phase(int qubit, Angle angle) {
  if (is_whole(angle)) {
    if (is_odd(angle)) flip(qubit);
    return;
  }
  hadamard(qubit);
  phase(qubit, angle);
  hadamard(qubit);
}

// u(θ, φ, λ) = p(φ)·S·rx(θ)·S†·p(λ).
void Builder::euler(int qubit, Angle theta, Angle phi, Angle lambda) {
  phase(qubit, lambda);
  phase(qubit, -kHalfPi);
  x_phase(qubit, theta);
  global_phase(-theta.half());
  phase(qubit, kHalfPi);
  phase(qubit, phi);
}

void Builder::cz(int a, int b) {
  const Wire first = wires_[a];
  const Wire second = wires_[b];
  if (first.flipped) phase(b, kPi);
  if (first.known()) return;
  if (second.flipped) add_phase_to(first.variable, kPi);
  if (second.known()) return;
  join(first.variable, second.variable);
  geometry_.couplings.push_back({a, b, 1});
}

void Builder::cx(int control, int target) {
  if (wires_[control].known()) {
    if (wires_[control].flipped) flip(target);
    return;
  }
  hadamard(target);
  cz(control, target);
  hadamard(target);
}

// 2xy = x + y − (x ⊕ y).
void Builder::controlled_phase(int a, int b, Angle angle) {
  if (wires_[b].known()) std::swap(a, b);
  if (wires_[a].known()) {
    if (wires_[a].flipped) phase(b, angle);
    return;
  }
  phase(a, angle.half());
  phase(b, angle.half());
  parity_phase({a, b}, -angle.half());
}

void Builder::swap(int a, int b) {
  std::swap(wires_[a], wires_[b]);
  for (int qubit : {a, b}) {
    if (!wires_[qubit].known()) geometry_.sites[wires_[qubit].variable].last = qubit;
  }
  geometry_.couplings.push_back({a, b, 1});
}

// 4xyz = x + y + z − (x ⊕ y) − (y ⊕ z) − (z ⊕ x) + (x ⊕ y ⊕ z).
void Builder::ccz(int a, int b, int c) {
  const int qubits[] = {a, b, c, a, b};
  for (int i = 0; i < 3; ++i) {
    if (!wires_[qubits[i]].known()) continue;
    if (wires_[qubits[i]].flipped) cz(qubits[i + 1], qubits[i + 2]);
    return;
  }
  for (int i = 0; i < 3; ++i) {
    phase(qubits[i], kQuarterPi);
    parity_phase({qubits[i], qubits[i + 1]}, -kQuarterPi);
  }
  parity_phase({a, b, c}, kQuarterPi);
}

void Builder::ccx(int a, int b, int target) {
  if (wires_[b].known()) std::swap(a, b);
  if (wires_[a].known()) {
    if (wires_[a].flipped) cx(b, target);
    return;
  }
  hadamard(target);
  ccz(a, b, target);
  hadamard(target);
  ++toffolis_;
}

// e^(i·angle·p), p the parity of the qubits, is ½ Σ_{h,y} (−1)^(h·(p + y)) e^(i·angle·y).
// Folding the leaf y into h, as the reduction will, leaves the function's Fourier coefficients.
void Builder::parity_phase(std::initializer_list<int> qubits, Angle angle) {
  int unknown[3];
  int count = 0;
  for (int qubit : qubits) {
    if (wires_[qubit].flipped) {
      global_phase(angle);
      angle = -angle;
    }
    if (!wires_[qubit].known()) unknown[count++] = qubit;
  }
  if (count == 1) add_phase_to(wires_[unknown[0]].variable, angle);
  if (count <= 1 || angle.is_multiple_of(kTwoPi)) return;
  if (count == 2 && angle.is_multiple_of(kHalfPi)) {
    // A Clifford phase needs no vertex: x ⊕ y = x + y − 2xy.
    const int x = wires_[unknown[0]].variable;
    const int y = wires_[unknown[1]].variable;
    add_phase_to(x, angle);
    add_phase_to(y, angle);
    if (is_whole(angle)) return;
    join(x, y);
    geometry_.couplings.push_back({unknown[0], unknown[1], 1});
    return;
  }
  const int first = unknown[0];
  const int last = unknown[count - 1];
  const int hub = add_variable(first);
  const int leaf = add_variable(first);
  geometry_.sites[hub].last = last;
  geometry_.sites[leaf].last = last;
  for (int qubit : std::span(unknown, count)) join(wires_[qubit].variable, hub);
  join(hub, leaf);
  add_phase_to(leaf, angle);
  hadamards_ += 2;
  geometry_.couplings.push_back({first, last, 1});
}

GraphSum Builder::finish(std::string_view bits) const {
  GraphSum sum{.scalar = {}, .graph = graph_, .weights = {}, .vertices = {}, .open = {}};
  std::vector<Variable> variables = variables_;
  Angle global_phase = global_phase_;
  // A weight of 0 pins a variable to 0. One that must be 1 is first renamed to 1 − x.
  std::vector<bool> pinned(variables.size());
  for (std::size_t qubit = 0; qubit < wires_.size(); ++qubit) {
    const auto [variable, flipped, block] = wires_[qubit];
    const bool must_be_one = (bits[qubit] == '1') != flipped;
    if (bits[qubit] == '.' && variable == kNoVariable) {
      sum.open.push_back({int(variables.size()), flipped});
      sum.graph.emplace_back();
      variables.emplace_back();
      pinned.push_back(true);
    } else if (bits[qubit] == '.') {
      sum.open.push_back({variable, flipped});
    } else if (variable == kNoVariable) {
      if (must_be_one) sum.scalar.mantissa = 0;
    } else {
      pinned[variable] = true;
      if (!must_be_one) continue;
      global_phase += variables[variable].phase;
      graph_[variable].for_each([&](int neighbour) { variables[neighbour].phase += kPi; });
    }
  }
  RecentUnits units;
  sum.weights.resize(variables.size());
  for (int v = 0; v < int(variables.size()); ++v) {
    if (variables[v].summed) continue;
    sum.vertices.push_back(v);
    if (!pinned[v]) sum.weights[v] = units.of(variables[v].phase);
  }
  sum.scalar *= Scaled{global_phase.unit().rounded(), -(hadamards_ / 2)};
  if (hadamards_ % 2) sum.scalar *= Complex(std::numbers::sqrt2 / 2);
  sum.inexactness = inexactness_;
  return sum;
}

}  // namespace feynbench
