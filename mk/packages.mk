# make deb           Debian packages of the library, its headers and the command, in target/dist
# make wheel         the Python package, in target/dist
# make test-python   install the wheel in a new virtual environment, and test it there
# make bench-python  the Python package beside re

PYTHON ?= python3

# Unless maturin is installed, it gets a virtual environment of its own.
OWN_MATURIN := target/python/tools/bin/maturin
MATURIN ?= $(or $(shell command -v maturin),$(OWN_MATURIN))
WHEEL_USER := target/python/user

.PHONY: deb wheel wheel-user test-python bench-python

deb: all cli
	@VERSION=$(VERSION) sh packaging/deb.sh

$(OWN_MATURIN):
	$(PYTHON) -m venv target/python/tools
	target/python/tools/bin/pip install --quiet --disable-pip-version-check 'maturin>=1.9.4,<2'

wheel: $(filter $(OWN_MATURIN),$(MATURIN))
	rm -f target/dist/rposix-*.whl
	$(MATURIN) build --profile $(CARGO_PROFILE) --interpreter $(PYTHON) --out target/dist

wheel-user: wheel
	$(PYTHON) -m venv --clear $(WHEEL_USER)
	$(WHEEL_USER)/bin/pip install --quiet --disable-pip-version-check --no-index target/dist/rposix-*.whl

test-python: wheel-user
	$(WHEEL_USER)/bin/python -B -m unittest discover --start-directory python/tests

bench-python: wheel-user
	$(WHEEL_USER)/bin/python -I python/bench.py
