#include "rank/sum/builder.hpp"

namespace feynbench {
namespace {

void add_phase(double& phase, double angle) {
  phase += angle;
  if (std::abs(phase) > 2) phase -= 2 * std::trunc(phase / 2);
}

bool is_whole(double angle) { return angle == std::trunc(angle); }
bool is_odd(double whole_angle) { return long(whole_angle) % 2 != 0; }

}  // namespace

double Builder::half_turns(double radians) {
  // Dividing a large angle by the rounded π would lose digits that sine and cosine keep.
  if (std::abs(radians) > 1e3) radians = std::atan2(std::sin(radians), std::cos(radians));
  const double angle = radians / std::numbers::pi;
  const double nearest = std::nearbyint(angle * 8) / 8;
  return std::abs(angle - nearest) <= 0x1p-50 * std::abs(angle) ? nearest : angle;
}

Builder::Builder(int num_qubits, double global_phase_radians)
    : wires_(num_qubits), global_phase_(half_turns(global_phase_radians)) {
  geometry_.num_qubits = num_qubits;
  for (Wire& wire : wires_) wire.block = geometry_.num_blocks++;
}

// A block takes the variables that enter it, so that blocks meet only along wires.
void Builder::begin_gate(std::span<const int> qubits) {
  gate_couples_ = qubits.size() > 1;
  if (!gate_couples_) return;
  const int first = wires_[qubits.front()].block;
  const bool goes_on = wires_[qubits[1]].block == first && wires_[qubits.back()].block == first;
  const int block = goes_on ? first : geometry_.num_blocks++;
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

void Builder::add_phase_to(int variable, double angle) {
  add_phase(variables_[variable].phase, angle);
}

void Builder::global_phase(double angle) { add_phase(global_phase_, angle); }

void Builder::phase(int qubit, double angle) {
  const Wire wire = wires_[qubit];
  if (wire.flipped) global_phase(angle);
  if (!wire.known()) add_phase_to(wire.variable, wire.flipped ? -angle : angle);
}

void Builder::hadamard(int qubit) {
  Wire& wire = wires_[qubit];
  if (!wire.known() && graph_[wire.variable].empty() && is_whole(variables_[wire.variable].phase)) {
    // H takes |+⟩ or |−⟩ back to a basis state, as at the end of a Toffoli gate written out.
    const bool value = is_odd(variables_[wire.variable].phase);
    if (wire.flipped && value) global_phase(1);
    variables_[wire.variable].summed = true;
    wire = {kNoVariable, value, wire.block};
    --hadamards_;
    return;
  }
  const int next = add_variable(qubit);
  if (!wire.known()) toggle_edge(graph_, wire.variable, next);
  if (wire.flipped) add_phase_to(next, 1);
  wire = {next, false, wire.block};
  ++hadamards_;
}

// H·diag(1, e^(iπ·angle))·H.
void Builder::x_phase(int qubit, double angle) {
  if (is_whole(angle)) {
    if (is_odd(angle)) flip(qubit);
    return;
  }
  hadamard(qubit);
  phase(qubit, angle);
  hadamard(qubit);
}

// u(θ, φ, λ) = p(φ)·S·rx(θ)·S†·p(λ).
void Builder::euler(int qubit, double theta, double phi, double lambda) {
  phase(qubit, lambda);
  phase(qubit, -0.5);
  x_phase(qubit, theta);
  global_phase(-theta / 2);
  phase(qubit, 0.5);
  phase(qubit, phi);
}

void Builder::cz(int a, int b) {
  const Wire first = wires_[a];
  const Wire second = wires_[b];
  if (first.flipped) phase(b, 1);
  if (first.known()) return;
  if (second.flipped) add_phase_to(first.variable, 1);
  if (second.known()) return;
  toggle_edge(graph_, first.variable, second.variable);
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
void Builder::controlled_phase(int a, int b, double angle) {
  if (wires_[b].known()) std::swap(a, b);
  if (wires_[a].known()) {
    if (wires_[a].flipped) phase(b, angle);
    return;
  }
  phase(a, angle / 2);
  phase(b, angle / 2);
  parity_phase({a, b}, -angle / 2);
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
    phase(qubits[i], 0.25);
    parity_phase({qubits[i], qubits[i + 1]}, -0.25);
  }
  parity_phase({a, b, c}, 0.25);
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
}

// e^(iπ·angle·p), p the parity of the qubits, is ½ Σ_{h,y} (−1)^(h·(p + y)) e^(iπ·angle·y).
// Folding the leaf y into h, as the reduction will, leaves the function's Fourier coefficients.
void Builder::parity_phase(std::initializer_list<int> qubits, double angle) {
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
  if (count <= 1 || angle == 0) return;
  if (count == 2 && is_whole(2 * angle)) {
    // A Clifford phase needs no vertex: x ⊕ y = x + y − 2xy.
    const int x = wires_[unknown[0]].variable;
    const int y = wires_[unknown[1]].variable;
    add_phase_to(x, angle);
    add_phase_to(y, angle);
    if (is_whole(angle)) return;
    toggle_edge(graph_, x, y);
    geometry_.couplings.push_back({unknown[0], unknown[1], 1});
    return;
  }
  const int first = unknown[0];
  const int last = unknown[count - 1];
  const int hub = add_variable(first);
  const int leaf = add_variable(first);
  geometry_.sites[hub].last = last;
  geometry_.sites[leaf].last = last;
  for (int qubit : std::span(unknown, count)) toggle_edge(graph_, wires_[qubit].variable, hub);
  toggle_edge(graph_, hub, leaf);
  add_phase_to(leaf, angle);
  hadamards_ += 2;
  geometry_.couplings.push_back({first, last, 1});
}

GraphSum Builder::finish(std::string_view bits) const {
  GraphSum sum{.scalar = {}, .graph = graph_, .weights = {}, .vertices = {}, .open = {}};
  std::vector<Variable> variables = variables_;
  double global_phase = global_phase_;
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
      add_phase(global_phase, variables[variable].phase);
      graph_[variable].for_each([&](int neighbour) { add_phase(variables[neighbour].phase, 1); });
    }
  }
  sum.weights.resize(variables.size());
  for (int v = 0; v < int(variables.size()); ++v) {
    if (variables[v].summed) continue;
    sum.vertices.push_back(v);
    if (!pinned[v]) sum.weights[v] = unit(variables[v].phase);
  }
  sum.scalar *= Scaled{unit(global_phase), -(hadamards_ / 2)};
  if (hadamards_ % 2) sum.scalar *= Complex(std::numbers::sqrt2 / 2);
  return sum;
}

}  // namespace feynbench
