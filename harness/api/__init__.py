"""The functions of `import feynbench`."""
