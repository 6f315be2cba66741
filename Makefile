PYTHON ?= python3
VENV ?= .venv
OUT ?= out
BUILD ?= build/native
WERROR ?= OFF
BIN := $(VENV)/bin
PEERS := .venv-peers
UV := $(BIN)/uv
PACKAGES := circuits generators harness reports schema simulators
FRONT_DOOR := api/feynbench/__init__.py api/feynbench/py.typed
NATIVE := CMakeLists.txt $(shell find simulators/native -name '*.?pp' -o -name CMakeLists.txt)
COMPILE := --no-build-isolation --config-setting build-dir=$(BUILD) \
	--config-setting cmake.define.FEYNBENCH_WERROR=$(WERROR)
PEER_SWEEPS := bench-field bench-frontier bench-utility bench-advantage
SWEEPS := bench-paper bench-paper-short bench-theory bench-orders $(PEER_SWEEPS)
FAMILIES := bench-linear-network bench-grcs bench-lrw-iqp

.PHONY: setup compiler peers try-peers wheel lint lock clean
.PHONY: bench bench-micro $(SWEEPS) $(FAMILIES)
.PHONY: test test-peers test-native test-sanitized test-wheel test-lowest test-latex test-reference

setup: $(VENV)/.installed

compiler:
	@command -v $(firstword $(CXX)) >/dev/null || command -v c++ >/dev/null || { \
		echo "feynbench needs a C++20 compiler: install g++ (apt install g++," \
			"or dnf install gcc-c++)." >&2; exit 1; }

$(UV):
	@echo "Creating $(VENV)"
	@$(PYTHON) -m venv $(VENV)
	@$(BIN)/pip install --quiet --disable-pip-version-check uv

$(VENV)/.dependencies: requirements.lock | compiler $(UV)
	@echo "Installing the packages of requirements.lock in $(VENV)"
	@$(UV) pip install --quiet --python $(VENV) --compile-bytecode --requirement requirements.lock
	@touch $@

$(VENV)/.installed: $(VENV)/.dependencies pyproject.toml $(filter-out %.test.cpp,$(NATIVE))
	@echo "Compiling the C++ engines; the first time, this takes a minute or two"
	@$(UV) pip install --quiet --python $(VENV) --no-deps --reinstall $(COMPILE) --editable .
	@$(BIN)/python -m compileall -q api $(PACKAGES)
	@touch $@

# A second environment, on Python 3.12, for treesa. It holds no feynbench: a run borrows our source.
peers: $(PEERS)/.installed

# Without Python 3.12, a sweep runs its other simulators and names the missing one; tests skip it.
try-peers: setup
	-@$(MAKE) --silent peers

$(PEERS)/bin/python: | $(UV)
	@python=$$(scripts/find-python 3.12 $(UV) "$(CURDIR)/build/python3.12") && \
		echo "Creating $(PEERS) with $$python" && \
		$(UV) venv --quiet --clear --python "$$python" $(PEERS)

$(PEERS)/.installed: requirements.lock pyproject.toml | $(PEERS)/bin/python
	@echo "Installing treesa in $(PEERS)"
	@$(UV) pip install --quiet --python $(PEERS) --constraint requirements.lock \
		--requirement pyproject.toml --extra treesa hypothesis pytest
	@touch $@

# auditwheel gives the wheel the tag of the oldest Linux whose system libraries can run it.
wheel: setup
	rm -rf build/wheel dist/*.whl
	$(UV) build --quiet --python $(VENV) --wheel $(COMPILE) --out-dir build/wheel
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl

bench: setup
	$(BIN)/feynbench run quick --jobs 2 --out $(OUT)/quick

$(PEER_SWEEPS): try-peers

$(SWEEPS): bench-%: setup
	$(BIN)/feynbench run $(subst -,_,$*) --out $(OUT)/$*

$(FAMILIES): bench-%: setup
	$(BIN)/feynbench run paper --family $(subst -,_,$*) --out $(OUT)/$*

bench-micro: setup
	$(BIN)/pytest benchmarks --ignore benchmarks/reference \
		--benchmark-columns=min,median,max --benchmark-sort=name

test: setup try-peers
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# Without omeco the tests of treesa would be left out; the import makes that a failure.
test-peers: peers build/links
	$(PEERS)/bin/python -c "import omeco"
	PYTHONPATH="$(CURDIR)/build/links" $(PEERS)/bin/pytest -k treesa \
		tests/simulators/test_conformance*.py tests/simulators/adapters/test_treesa.py

# Without LaTeX and REVTeX these tests would be left out; kpsewhich makes that a failure.
test-latex: setup
	@command -v pdflatex >/dev/null && kpsewhich revtex4-2.cls >/dev/null || { \
		echo "These tests need pdflatex and REVTeX (apt install texlive-latex-recommended" \
			"texlive-publishers)." >&2; exit 1; }
	$(BIN)/pytest -m needs tests/reports
	$(BIN)/pytest tests/test_docs.py -k walk-through

# Checks against public files that are not in the repository: see CONTRIBUTING.md.
test-reference: setup
	$(BIN)/pytest benchmarks/reference

# The C++ unit tests, under the sanitizers. ONLY selects by part of a test's name or file.
test-native: $(VENV)/.dependencies
	$(BIN)/cmake -S . -B build/native-tests -G Ninja --log-level=WARNING \
		-DCMAKE_MAKE_PROGRAM="$(abspath $(BIN))/ninja" \
		-DFEYNBENCH_TESTS=ON -DFEYNBENCH_SANITIZE=ON -DFEYNBENCH_WERROR=ON
	$(BIN)/cmake --build build/native-tests
	FEYNBENCH_TEST_BLAS="$$(echo $(VENV)/lib/*/site-packages/scipy_openblas32/lib/libscipy_openblas.*)" \
		build/native-tests/native_tests $(ONLY)

# Python itself is not instrumented: it needs the runtimes preloaded, and it never frees all it has.
test-sanitized:
	CMAKE_ARGS=-DFEYNBENCH_SANITIZE=ON $(MAKE) setup VENV=build/sanitized/venv BUILD=build/sanitized/native
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 build/sanitized/venv/bin/pytest \
		--capture=sys tests/simulators/feynrank tests/simulators/feynmandd tests/simulators/pathsum tests/simulators/graphs

# Installs the wheel into an empty environment, and runs a tiny sweep outside the checkout, with no
# compiler or other program on the PATH.
test-wheel: wheel
	$(UV) venv --quiet --python $(BIN)/python build/wheel/venv
	$(UV) pip install --quiet --python build/wheel/venv --only-binary :all: \
		--constraint requirements.lock dist/*manylinux*.whl
	folder=$$(mktemp -d) && cp tests/tiny.yaml $$folder && cd $$folder && \
		PATH="$(CURDIR)/build/wheel/venv/bin" feynbench run quick --dry-run >/dev/null && \
		PATH="$(CURDIR)/build/wheel/venv/bin" feynbench run tiny.yaml --out out && rm -r $$folder

# The tests, with the oldest version of each dependency that pyproject.toml allows.
test-lowest: wheel
	$(UV) venv --quiet --clear --python $(BIN)/python build/lowest
	$(UV) pip install --quiet --python build/lowest --only-binary :all: \
		--resolution lowest-direct --requirement pyproject.toml --all-extras
	$(UV) pip install --quiet --python build/lowest dist/*manylinux*.whl \
		hypothesis markdown-it-py mpmath networkx pytest pytest-xdist
	build/lowest/bin/pytest --numprocesses 2

lint: setup build/links
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(filter %pp,$(NATIVE))
	$(BIN)/mypy

# mypy and editors find the installed layout, feynbench/<folder>, through these links.
build/links: Makefile
	@rm -rf $@ && mkdir -p $@/feynbench
	@ln -s $(addprefix ../../../,$(PACKAGES) $(FRONT_DOOR)) $@/feynbench

lock: | $(UV)
	$(UV) pip compile --quiet --universal --python-version 3.11 --all-extras --group dev \
		--no-annotate --custom-compile-command 'make lock' --output-file requirements.lock \
		pyproject.toml

clean:
	rm -rf $(VENV) $(PEERS) build dist
