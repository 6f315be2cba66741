"""C++ kernels. Each folder builds one extension module, described by a stub file here."""
