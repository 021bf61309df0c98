# Every target sets up what it needs in a local venv. It takes only Python 3.11 or later, and
# for `lint` Node.js 18 or later.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

# Analysis and the methods may not ask what kind of array or element they have. Only tapers, which
# are formulas for one layout, may.
ASKS_THE_KIND = is_planar|isinstance\(.*Array\)|array\.(positions|columns|rows)|(design|base)\.element\.

.PHONY: run test lint docs bench pictures

run: $(VENV)/.has-run
	@echo 'Starting TMA Lab. Ctrl-C ends it.'
	@$(BIN)/tmlab --show-if-possible $(ARGS)

test: $(VENV)/.has-test
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: $(VENV)/.has-lint node_modules/.package-lock.json
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx eslint app
	npx tsc
	@! grep -rnE '$(ASKS_THE_KIND)' --include='*.py' --exclude-dir=tapers tmcore/analysis tmcore/synthesis \
	  || { echo 'Ask the manifold or the domain instead: see docs/architecture.md.'; exit 1; }

# A warning, such as for a broken link, fails the build.
docs: $(VENV)/.has-docs
	$(BIN)/sphinx-build -q -W -E -d build/doctrees docs build/manual
	@echo 'Open build/manual/index.html'

bench: $(VENV)/.has-bench
	status=0; for name in engine planar optimisers goals hardware antennas nulling finding first_minute drag course classroom; do \
	  $(BIN)/python -m benchmarks.$$name || status=1; done; exit $$status

pictures: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks.pictures
	for name in shifted-16 steer-20 sum-difference null-readings ssb-069; do \
	  $(BIN)/tmcore reproduce $$name --figures docs/figures; done
	mkdir -p build && cd build && sed -n '/^```python/,/^```$$/{/^```/!p}' ../docs/tutorial.md \
	  | $(abspath $(BIN))/python && cp patterns.png ../docs/figures/tutorial.png

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("TMA Lab needs Python 3.11 or later: set PYTHON=")'
	@echo 'Making a Python environment in $(VENV) ...'
	@$(PYTHON) -m venv $(VENV)

# `run` has no extra of its own; the others install the extra of their name.
$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	@echo 'Installing TMA Lab and its libraries there, once only. It takes a minute or two ...'
	@$(BIN)/pip install $(if $(filter run,$*),--editable .,--quiet --editable '.[$*]')
	@touch $@
