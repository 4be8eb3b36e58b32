# make bench           rposix beside glibc, PCRE2, Rust regex, RE2 and Hyperscan
#     FILTER=text      only the rows whose mode/interface/name holds the text
#     CHART=file.svg   also draw a chart
# make bench-programs  real programs with and without the preload; takes FILTER too
# make bench-check     compare the answers of both, and time nothing

# pcre2-sys builds its own copy of PCRE2, so that every machine measures the same one.
BENCH = PCRE2_SYS_STATIC=1 $(CARGO) run --quiet --release --locked \
    --manifest-path bench/Cargo.toml --target-dir target/bench -- target/lib/librposix.so

.PHONY: bench bench-programs bench-check

bench: all
	$(BENCH) '$(FILTER)' $(if $(CHART),--chart '$(CHART)')

bench-programs: all
	$(BENCH) '$(FILTER)' --programs

bench-check: all
	$(BENCH) --check
	$(BENCH) --check --programs
