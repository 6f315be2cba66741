PYTHON ?= python3
BIN := .venv/bin
UV := $(BIN)/uv
OUT ?= out
PACKAGES := circuits generators harness reports simulators
NATIVE := CMakeLists.txt $(shell find simulators/native -name '*.?pp' -o -name CMakeLists.txt)

.PHONY: setup test lint lock clean bench bench-paper bench-linear-network bench-grcs bench-lrw-iqp

setup: .venv/.installed

$(UV):
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

.venv/.dependencies: requirements.lock | $(UV)
	$(UV) pip install --quiet --python .venv --compile-bytecode --requirement requirements.lock
	touch $@

.venv/.installed: .venv/.dependencies pyproject.toml $(NATIVE)
	$(UV) pip install --quiet --python .venv --no-deps --no-build-isolation --reinstall \
		--config-setting build-dir=build/native --editable .
	touch $@

test: setup
	$(BIN)/pytest --numprocesses 2

lint: setup build/links
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# mypy and editors find the installed layout, feynbench/<folder>, through these links.
build/links:
	mkdir -p $@/feynbench
	for folder in $(PACKAGES); do ln -s ../../../$$folder $@/feynbench/$$folder; done

lock: | $(UV)
	$(UV) pip compile --quiet --universal --python-version 3.11 --all-extras --group dev \
		--no-annotate --custom-compile-command 'make lock' --output-file requirements.lock \
		pyproject.toml

bench: setup
	$(BIN)/feynbench run quick --out $(OUT)/quick

bench-paper: setup
	$(BIN)/feynbench run paper --out $(OUT)/paper

bench-linear-network bench-grcs bench-lrw-iqp: bench-%: setup
	$(BIN)/feynbench run paper --family $(subst -,_,$*) --out $(OUT)/$*

clean:
	rm -rf .venv build dist
