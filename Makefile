generate:
	REGENERATE=1 cargo test --features odbc --test suite generated_files
