OPENQASM 3;
include "stdgates.inc";
input float theta;
qubit[3] q;
h q[0];
U(theta, 0.25, 0.5) q[1];
cx q[0], q[2];
cx q[1], q[0];
