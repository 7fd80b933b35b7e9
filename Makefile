# `make test CHECKED=1` builds and tests with bounds checks; a plain `make` goes back.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
EXTRA :=
MODE := $(if $(CHECKED),checked,fast)
INSTALL := BERGE_PREBUILT=1 $(BIN)/pip install --quiet --no-build-isolation

# The tools are installed without bytecode, which is slow to make. Python writes it for the few modules that they use.
unexport PYTHONDONTWRITEBYTECODE

ifdef CHECKED
export BERGE_CHECKED := 1
RUN := LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" ASAN_OPTIONS=detect_leaks=0
endif

.PHONY: build example test lint clean ready compile

build:
	@$(MAKE) --no-print-directory -j2 ready

example: build
	$(RUN) $(BIN)/berge solve instances/roster.cfn

test:
	@$(MAKE) --no-print-directory -j2 ready EXTRA=-test
	$(RUN) $(BIN)/pytest -q -n auto --dist worksteal $(ARGS)

# mypy does not follow setuptools' package map, so it reads a tree of links.
lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@rm -rf build/typed && mkdir -p build/typed/berge
	@for entry in berge/* formats solver tools; do ln -s "$$PWD/$$entry" build/typed/berge/; done
	cd build/typed && MYPYPATH=../../stubs $(abspath $(BIN))/mypy --config-file ../../pyproject.toml -p berge

# With -j2, pip runs while the compiler does.
ready: $(VENV)/installed$(EXTRA) compile

# Compiling outside pip keeps the object files, so that later builds are incremental.
compile: $(VENV)/created
	@test -e build/$(MODE).mode || { rm -f build/*.mode; find berge formats solver tools -name '*.so' -delete; }
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q berge formats solver tools
	@touch build/$(MODE).mode

$(VENV)/created: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile "setuptools>=77.0.1" "Cython>=3.3"
	@touch $@

$(VENV)/installed: $(VENV)/created
	$(INSTALL) --editable .
	@touch $@

$(VENV)/installed-test $(VENV)/installed-dev: $(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) --no-compile --editable ".[$*]"
	@touch $@

clean:
	rm -rf build dist *.egg-info
	find berge formats solver tools -name '*.so' -delete
