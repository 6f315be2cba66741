#include "rank/sum/gate_rules.hpp"

namespace feynbench {
namespace {

using B = Builder&;
using Qubits = GateRule::Qubits;
using Angles = GateRule::Angles;

void p(B b, Qubits q, Angles a) { b.phase(q[0], a[0]); }
void u(B b, Qubits q, Angles a) { b.euler(q[0], a[0], a[1], a[2]); }
void cp(B b, Qubits q, Angles a) { b.controlled_phase(q[0], q[1], a[0]); }

void rx(B b, Qubits q, Angles a) {
  b.x_phase(q[0], a[0]);
  b.global_phase(-a[0].half());
}

void rz(B b, Qubits q, Angles a) {
  b.phase(q[0], a[0]);
  b.global_phase(-a[0].half());
}

void iswap(B b, Qubits q, Angles) {
  for (int qubit : q) b.phase(qubit, kHalfPi);
  b.cz(q[0], q[1]);
  b.swap(q[0], q[1]);
}

void rzz(B b, Qubits q, Angles a) {
  b.parity_phase({q[0], q[1]}, a[0]);
  b.global_phase(-a[0].half());
}

void rxx(B b, Qubits q, Angles a) {
  for (int qubit : q) b.hadamard(qubit);
  rzz(b, q, a);
  for (int qubit : q) b.hadamard(qubit);
}

void ryy(B b, Qubits q, Angles a) {
  for (int qubit : q) b.phase(qubit, -kHalfPi);
  rxx(b, q, a);
  for (int qubit : q) b.phase(qubit, kHalfPi);
}

void fsim(B b, Qubits q, Angles a) {
  rxx(b, q, a);
  ryy(b, q, a);
  b.controlled_phase(q[0], q[1], -a[1]);
}

constexpr GateRule kRules[] = {
    {"id", 1, 0, [](B, Qubits, Angles) {}},
    {"h", 1, 0, [](B b, Qubits q, Angles) { b.hadamard(q[0]); }},
    {"x", 1, 0, [](B b, Qubits q, Angles) { b.flip(q[0]); }},
    {"y", 1, 0, [](B b, Qubits q, Angles) { b.euler(q[0], kPi, kHalfPi, kHalfPi); }},
    {"z", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], kPi); }},
    {"s", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], kHalfPi); }},
    {"sdg", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], -kHalfPi); }},
    {"t", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], kQuarterPi); }},
    {"tdg", 1, 0, [](B b, Qubits q, Angles) { b.phase(q[0], -kQuarterPi); }},
    {"sx", 1, 0, [](B b, Qubits q, Angles) { b.x_phase(q[0], kHalfPi); }},
    {"sxdg", 1, 0, [](B b, Qubits q, Angles) { b.x_phase(q[0], -kHalfPi); }},
    {"sw", 1, 0, [](B b, Qubits q, Angles) { b.euler(q[0], kHalfPi, -kQuarterPi, kQuarterPi); }},
    {"p", 1, 1, p},
    {"u1", 1, 1, p},
    {"u2", 1, 2, [](B b, Qubits q, Angles a) { b.euler(q[0], kHalfPi, a[0], a[1]); }},
    {"u3", 1, 3, u},
    {"u", 1, 3, u},
    {"rx", 1, 1, rx},
    {"ry", 1, 1, [](B b, Qubits q, Angles a) { b.euler(q[0], a[0], {}, {}); }},
    {"rz", 1, 1, rz},
    {"cz", 2, 0, [](B b, Qubits q, Angles) { b.cz(q[0], q[1]); }},
    {"cx", 2, 0, [](B b, Qubits q, Angles) { b.cx(q[0], q[1]); }},
    {"swap", 2, 0, [](B b, Qubits q, Angles) { b.swap(q[0], q[1]); }},
    {"iswap", 2, 0, iswap},
    {"cp", 2, 1, cp},
    {"cu1", 2, 1, cp},
    {"rxx", 2, 1, rxx},
    {"ryy", 2, 1, ryy},
    {"rzz", 2, 1, rzz},
    {"fsim", 2, 2, fsim},
    {"ccz", 3, 0, [](B b, Qubits q, Angles) { b.ccz(q[0], q[1], q[2]); }},
    {"ccx", 3, 0, [](B b, Qubits q, Angles) { b.ccx(q[0], q[1], q[2]); }},
    // No circuit has this one: see many_controls.py.
    {"forget", 1, 0, [](B b, Qubits q, Angles) { b.forget(q[0]); }},
};

}  // namespace

std::span<const GateRule> gate_rules() { return kRules; }

}  // namespace feynbench
