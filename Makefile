PYTHON ?= python3
VENV ?= .venv
OUT ?= out
BUILD ?= build/native
BIN := $(VENV)/bin
UV := $(BIN)/uv
PACKAGES := circuits generators harness reports simulators
NATIVE := CMakeLists.txt $(shell find simulators/native -name '*.?pp' -o -name CMakeLists.txt)
SWEEPS := bench-paper bench-frontier bench-theory bench-orders
FAMILIES := bench-linear-network bench-grcs bench-lrw-iqp

.PHONY: setup test test-sanitized test-wheel lint lock clean bench bench-micro $(SWEEPS) $(FAMILIES)

setup: $(VENV)/.installed

$(UV):
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet uv

$(VENV)/.dependencies: requirements.lock | $(UV)
	$(UV) pip install --quiet --python $(VENV) --compile-bytecode --requirement requirements.lock
	touch $@

$(VENV)/.installed: $(VENV)/.dependencies pyproject.toml $(NATIVE)
	$(UV) pip install --quiet --python $(VENV) --no-deps --no-build-isolation --reinstall \
		--config-setting build-dir=$(BUILD) --editable .
	$(BIN)/python -m compileall -q $(PACKAGES)
	touch $@

bench: setup
	$(BIN)/feynbench run quick --jobs 2 --out $(OUT)/quick

$(SWEEPS): bench-%: setup
	$(BIN)/feynbench run $* --out $(OUT)/$*

$(FAMILIES): bench-%: setup
	$(BIN)/feynbench run paper --family $(subst -,_,$*) --out $(OUT)/$*

bench-micro: setup
	$(BIN)/pytest benchmarks --benchmark-columns=min,median,max --benchmark-sort=name

test: setup
	$(BIN)/pytest --numprocesses 2

# Python itself is not instrumented: it needs the runtimes preloaded, and it never frees all it has.
test-sanitized:
	CMAKE_ARGS=-DFEYNBENCH_SANITIZE=ON $(MAKE) setup VENV=build/sanitized/venv BUILD=build/sanitized/native
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 build/sanitized/venv/bin/pytest \
		--capture=sys tests/simulators/feynrank tests/simulators/feynmandd tests/simulators/pathsum tests/simulators/graphs

# Installs a wheel into an empty environment, and runs a tiny sweep outside the checkout.
test-wheel: setup
	rm -rf build/wheel
	$(UV) build --quiet --python $(VENV) --wheel --no-build-isolation \
		--config-setting build-dir=$(BUILD) --out-dir build/wheel
	$(UV) venv --quiet --python $(BIN)/python build/wheel/venv
	$(UV) pip install --quiet --python build/wheel/venv --constraint requirements.lock build/wheel/*.whl
	folder=$$(mktemp -d) && cp tests/tiny.yaml $$folder && cd $$folder && \
		"$(CURDIR)/build/wheel/venv/bin/feynbench" run quick --dry-run >/dev/null && \
		"$(CURDIR)/build/wheel/venv/bin/feynbench" run tiny.yaml --out out && rm -r $$folder

lint: setup build/links
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(filter %pp,$(NATIVE))
	$(BIN)/mypy

# mypy and editors find the installed layout, feynbench/<folder>, through these links.
build/links:
	mkdir -p $@/feynbench
	for folder in $(PACKAGES); do ln -s ../../../$$folder $@/feynbench/$$folder; done

lock: | $(UV)
	$(UV) pip compile --quiet --universal --python-version 3.11 --all-extras --group dev \
		--no-annotate --custom-compile-command 'make lock' --output-file requirements.lock \
		pyproject.toml

clean:
	rm -rf $(VENV) build dist
