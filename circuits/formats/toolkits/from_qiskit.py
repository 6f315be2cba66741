"""Reading a Qiskit `QuantumCircuit`. Its qubit i is our qubit i."""

from typing import Any

from qiskit.exceptions import QiskitError

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.builder import Builder
from feynbench.circuits.formats.toolkits.qiskit_operations import add_instruction
from feynbench.circuits.formats.toolkits.reading import reading, warn
from feynbench.circuits.parameters import Parameters, by_name, value_of, warn_of_unused

_MOST_QUBITS_SHOWN = 12


def convert(circuit: Any, parameters: Parameters | None) -> Circuit:
    with reading(f"Qiskit circuit {circuit.name!r}", QiskitError) as place:
        circuit = _with_bound_parameters(circuit, parameters, place.source)
        builder = Builder(circuit.num_qubits)
        builder.add_phase(float(circuit.global_phase), {})
        numbers = {
            bit: n for bits in (circuit.qubits, circuit.clbits) for n, bit in enumerate(bits)
        }
        for position, instruction in enumerate(circuit.data):
            place.step = f"instruction {position}"
            add_instruction(builder, instruction, numbers, {})
        place.step = ""
        converted = builder.circuit(range(circuit.num_clbits))
    _warn_of_layout(circuit, place.source)
    return converted


def _with_bound_parameters(circuit: Any, parameters: Parameters | None, source: str) -> Any:
    names = [parameter.name for parameter in circuit.parameters]
    given = by_name(parameters, order=names)
    warn_of_unused(given, set(names), source)
    values = [value_of(name, given) for name in names]
    try:
        return circuit.assign_parameters(values) if values else circuit
    except (ArithmeticError, RuntimeError, TypeError, QiskitError) as error:
        raise InputError(
            f"with these parameters an angle is not a finite real number: {error}"
        ) from None


def _warn_of_layout(circuit: Any, source: str) -> None:
    if circuit.layout is None:
        return
    places = circuit.layout.final_index_layout()
    if places != list(range(circuit.num_qubits)):
        shown = ", ".join(map(str, places[:_MOST_QUBITS_SHOWN]))
        warn(
            f"{source}: it is transpiled, and its layout leaves the original's qubits on {shown}"
            f"{', …' * (len(places) > _MOST_QUBITS_SHOWN)} of {circuit.num_qubits}. Observables, "
            "and bit strings in the order 'qubits', refer to these physical qubits: see "
            "layout.final_index_layout()."
        )
