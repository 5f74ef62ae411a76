# Every target sets up .venv itself. For another Python: make test PYTHON=python3.14 VENV=.venv314

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/python -m pytest -n logical --maxprocesses 8 --dist worksteal

# The folder of CVRPLIB's instances, for the benchmarks.
LIBRARY ?= $(or $(CTVRP_LIBRARY),$(wildcard ../shared/data/cvrplib))
# Optional: the folder of the instances with rules.
DATA ?= $(wildcard ../shared/data)
# Optional: a CSV file of other solvers' seconds, and another checkout to time beside this one.
PUBLISHED ?= $(wildcard ../shared/data/published-seconds.csv)
BASELINE ?=
RESULTS ?= build/bench.jsonl
ENGINES = $(BIN)/python -m benchmarks.engines $(if $(LIBRARY),--library '$(LIBRARY)') $(if $(BASELINE),--baseline '$(BASELINE)')
REPORT = $(BIN)/python -m benchmarks.report $(RESULTS) --images build $(if $(PUBLISHED),--published '$(PUBLISHED)')

# Tests and benchmarks start many processes, and each would otherwise compile the source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help demo install test test-long test-bounds lint docs bench bench-long bench-fleets bench-model bench-quick kernels clean

help:
	@echo "make demo         three engines prove the same optimum of a built-in example"
	@echo "make install      only set up $(VENV), with the commands ctvrp and ctvrp-verify"
	@echo "make test         the quick tests, on all cores"
	@echo "make test-long    the other tests: properties, planted faults, full disks, clusters and the manual's walks"
	@echo "make test-bounds  the tests of the compiled kernels, with each index checked"
	@echo "make lint         ruff, mypy and the import contracts"
	@echo "make docs         the manual as a site, in build/site; a broken link fails it"
	@echo "make bench        the benchmarks, for about an hour; a second run resumes from $(RESULTS)"
	@echo "make bench-long   100 to 2,000 nodes, and the outside peers, for hours; it resumes too"
	@echo "make bench-fleets the families with fleets in DATA, and their peers, for many hours; it resumes too"
	@echo "make bench-model  the 0-1 model on CBC and on CP-SAT, for hours; it resumes too"
	@echo "make bench-quick  a subset, for minutes"
	@echo "make clean        remove .venv and the caches"

demo: install
	$(BIN)/python -m verify.crosscheck --instance E-n13-k4 --model three-index

install: $(VENV)/installed

test: $(VENV)/installed-dev kernels
	$(PYTEST) -m 'not long' $(ARGS)

test-long: $(VENV)/installed-dev kernels
	$(PYTEST) -m long $(ARGS)

# A kernel that reaches outside an array does so in silence, unless it is compiled with bounds checks.
# That code has a cache of its own. The first file of tests shows that the checks are on.
KERNEL_TESTS = tests/bounds_checks.py
KERNEL_TESTS += tests/test_verify/test_certificate/test_compiled.py
KERNEL_TESTS += tests/test_ctvrp/test_edges.py
KERNEL_TESTS += $(addprefix tests/test_ctvrp/test_lexi/,test_soundness.py test_cuts test_heuristic test_master test_pricing)

test-bounds: export NUMBA_BOUNDSCHECK = 1
test-bounds: export NUMBA_CACHE_DIR = $(CURDIR)/build/bounds-checked
test-bounds: $(VENV)/installed-dev
	$(COMPILE_KERNELS)
	$(PYTEST) $(KERNEL_TESTS) $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed-dev
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/site
	@echo "The manual is in build/site/index.html"

# Results that $(RESULTS) already holds are not measured again.
bench: kernels
	$(ENGINES) --suite paper --engines lexi,certified,cpsat-circuit,cbc,cpsat --race --output $(RESULTS)
	$(ENGINES) --suite classic --engines lexi,certified --output $(RESULTS)
	$(ENGINES) --suite table6 cvrp-80 cvrp-60 compile --output $(RESULTS)
	$(REPORT)

bench-long: kernels
	$(ENGINES) --suite xml100 --engines lexi,easy --output $(RESULTS)
	$(ENGINES) --suite shortage-classic shortage-xml100 unit-square seven x sizes --output $(RESULTS)
	$(if $(DATA),$(ENGINES) --data '$(DATA)' --suite windows-100 homberger200 --output $(RESULTS))
	$(ENGINES) --suite x-330 x-1001 --engines certified,pyvrp --output $(RESULTS)
	$(REPORT)

bench-fleets: kernels
	$(BIN)/python -m benchmarks.against_pyvrp
	$(ENGINES) --data '$(DATA)' --suite taillard --engines certified,easy --part 1/2 --output $(RESULTS)
	$(ENGINES) --data '$(DATA)' --suite taillard dlp xh cordeau tsp vehicles-first sites \
		--engines certified,pyvrp --output $(RESULTS)
	$(ENGINES) --data '$(DATA)' --suite orienteering-small orienteering --part 1/5 --output $(RESULTS)
	$(ENGINES) --data '$(DATA)' --suite open backhauls --part 1/2 --output $(RESULTS)
	$(ENGINES) --data '$(DATA)' --suite fleets-50 --output $(RESULTS)
	$(REPORT)

bench-model: kernels
	$(ENGINES) --suite paper classic cvrp-80 shortage-classic $(if $(DATA),windows-25 windows-50 --data '$(DATA)') \
		--engines lexi,cbc,cpsat --time-limit 60 --output $(RESULTS)
	$(BIN)/python -m benchmarks.agreement --output build/agreement.jsonl
	$(REPORT)

bench-quick: kernels
	$(ENGINES) --suite quick --time-limit 10

# Compile once, rather than in every process that would find the cache empty.
COMPILE_KERNELS = $(BIN)/python -m tests.compiling

kernels: $(VENV)/installed-dev
	$(COMPILE_KERNELS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' || \
		{ echo "$(PYTHON) is not Python 3.11 to 3.14; name one, as in: make demo PYTHON=python3.12" >&2; exit 2; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(PIP) --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(PIP) --editable '.[dev]'
	@touch $@ $(VENV)/installed

clean:
	rm -rf .venv build dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
	find benchmarks ctvrp examples formulations tests verify -name __pycache__ -prune -exec rm -r {} +
