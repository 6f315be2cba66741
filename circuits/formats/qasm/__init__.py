"""Reading OpenQASM 2 and 3. These modules import the parser, so `parse_qasm` loads them late."""
