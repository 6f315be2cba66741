#include "rank/builder.hpp"

namespace feynbench {

double Builder::half_turns(double radians) {
  // Dividing a large angle by the rounded π would lose digits that sine and cosine keep.
  if (std::abs(radians) > 1e3) radians = std::atan2(std::sin(radians), std::cos(radians));
  const double angle = radians / std::numbers::pi, nearest = std::nearbyint(angle * 8) / 8;
  return std::abs(angle - nearest) <= 0x1p-50 * std::abs(angle) ? nearest : angle;
}

Builder::Builder(int num_qubits, double global_phase) : global_phase_(half_turns(global_phase)) {
  geometry.num_qubits = num_qubits;
  for (int qubit = 0; qubit < num_qubits; ++qubit) wires_.push_back(add_variable(qubit));
}

int Builder::add_variable(int qubit) {
  graph_.emplace_back();
  phases_.push_back(0);
  geometry.sites.push_back({qubit, qubit});
  return int(graph_.size()) - 1;
}

void Builder::add_phase(double& phase, double angle) {
  phase += angle;
  if (std::abs(phase) > 2) phase -= 2 * std::trunc(phase / 2);
}

void Builder::couple(int a, int b) { geometry.couplings.push_back({a, b, 1}); }

void Builder::hadamard(int qubit) {
  const int next = add_variable(qubit);
  join(std::exchange(wires_[qubit], next), next);
  ++hadamards_;
}

// H·diag(1, e^(iπ·angle))·H.
void Builder::x_phase(int qubit, double angle) {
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
  join(wires_[a], wires_[b]);
  couple(a, b);
}

void Builder::swap(int a, int b) {
  std::swap(wires_[a], wires_[b]);
  geometry.sites[wires_[a]].last = a;
  geometry.sites[wires_[b]].last = b;
  couple(a, b);
}

// e^(iπ·angle·p), p the parity of the qubits, is ½ Σ_{h,y} (−1)^(h·(p + y)) e^(iπ·angle·y).
// Folding the leaf y into h, as the reduction will, leaves the function's Fourier coefficients.
void Builder::parity_phase(std::initializer_list<int> qubits, double angle) {
  const int first = *qubits.begin(), last = *(qubits.end() - 1);
  const int hub = add_variable(first), leaf = add_variable(first);
  geometry.sites[hub].last = geometry.sites[leaf].last = last;
  for (int qubit : qubits) join(wires_[qubit], hub);
  join(hub, leaf);
  add_phase(phases_[leaf], angle);
  hadamards_ += 2;
  couple(first, last);
}

GraphSum Builder::finish(std::string_view bits) {
  GraphSum sum;
  sum.weights.resize(graph_.size());
  // A weight of 0 pins a variable to 0. An output of 1 first renames x to 1 − x.
  std::vector<bool> pinned(graph_.size());
  std::fill_n(pinned.begin(), wires_.size(), true);
  for (std::size_t qubit = 0; qubit < wires_.size(); ++qubit) {
    const int output = wires_[qubit];
    if (bits[qubit] == '1') {
      if (pinned[output]) sum.scalar.mantissa = 0;
      global_phase(phases_[output]);
      graph_[output].for_each([&](int neighbour) { add_phase(phases_[neighbour], 1); });
    }
    pinned[output] = true;
  }
  for (std::size_t v = 0; v < graph_.size(); ++v) sum.weights[v] = pinned[v] ? 0 : unit(phases_[v]);
  sum.scalar *= Scaled{unit(global_phase_), -(hadamards_ / 2)};
  if (hadamards_ % 2) sum.scalar *= Complex(std::numbers::sqrt2 / 2);
  sum.vertices = identity_order(graph_.size());
  sum.graph = std::move(graph_);
  return sum;
}

std::span<const Builder::Rule> Builder::rules() {
  using B = Builder&;
  constexpr auto p = [](B b, Qubits q, Angles a) { b.phase(q[0], a[0]); };
  constexpr auto u = [](B b, Qubits q, Angles a) { b.euler(q[0], a[0], a[1], a[2]); };
  static constexpr Rule kRules[] = {
      {"id", 1, 0, [](B, Qubits, Angles) {}},
      {"h", 1, 0, [](B b, Qubits q, Angles) { b.hadamard(q[0]); }},
      {"x", 1, 0, [](B b, Qubits q, Angles) { b.x_phase(q[0], 1); }},
      {"y", 1, 0, [](B b, Qubits q, Angles) { b.euler(q[0], 1, 0.5, 0.5); }},
      {"z", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], 1); }},
      {"s", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], 0.5); }},
      {"sdg", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], -0.5); }},
      {"t", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], 0.25); }},
      {"tdg", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], -0.25); }},
      {"sx", 1, 0, [](B b, Qubits q, Angles) { b.x_phase(q[0], 0.5); }},
      {"sxdg", 1, 0, [](B b, Qubits q, Angles) { b.x_phase(q[0], -0.5); }},
      {"sw", 1, 0, [](B b, Qubits q, Angles) { b.euler(q[0], 0.5, -0.25, 0.25); }},
      {"p", 1, 1, p},
      {"u1", 1, 1, p},
      {"u2", 1, 2, [](B b, Qubits q, Angles a) { b.euler(q[0], 0.5, a[0], a[1]); }},
      {"u3", 1, 3, u},
      {"u", 1, 3, u},
      {"rx", 1, 1,
       [](B b, Qubits q, Angles a) { b.x_phase(q[0], a[0]), b.global_phase(-a[0] / 2); }},
      {"ry", 1, 1, [](B b, Qubits q, Angles a) { b.euler(q[0], a[0], 0, 0); }},
      {"rz", 1, 1, [](B b, Qubits q, Angles a) { b.phase(q[0], a[0]), b.global_phase(-a[0] / 2); }},
      {"cz", 2, 0, [](B b, Qubits q, Angles) { b.cz(q[0], q[1]); }},
      {"cx", 2, 0,
       [](B b, Qubits q, Angles) { b.hadamard(q[1]), b.cz(q[0], q[1]), b.hadamard(q[1]); }},
      {"swap", 2, 0, [](B b, Qubits q, Angles) { b.swap(q[0], q[1]); }},
      {"iswap", 2, 0,
       [](B b, Qubits q, Angles) {
         b.phase(q[0], 0.5), b.phase(q[1], 0.5), b.cz(q[0], q[1]), b.swap(q[0], q[1]);
       }},
      {"rzz", 2, 1,
       [](B b, Qubits q, Angles a) {
         b.parity_phase({q[0], q[1]}, a[0]), b.global_phase(-a[0] / 2);
       }},
      // 2xy = x + y − (x ⊕ y).
      {"cp", 2, 1,
       [](B b, Qubits q, Angles a) {
         b.phase(q[0], a[0] / 2), b.phase(q[1], a[0] / 2), b.parity_phase({q[0], q[1]}, -a[0] / 2);
       }},
      // 4xyz = x + y + z − (x ⊕ y) − (y ⊕ z) − (z ⊕ x) + (x ⊕ y ⊕ z).
      {"ccz", 3, 0,
       [](B b, Qubits q, Angles) {
         for (int i = 0; i < 3; ++i)
           b.phase(q[i], 0.25), b.parity_phase({q[i], q[(i + 1) % 3]}, -0.25);
         b.parity_phase({q[0], q[1], q[2]}, 0.25);
       }},
  };
  return kRules;
}

}  // namespace feynbench
