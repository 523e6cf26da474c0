# Everything is built under build/ and target/; R's own libraries are left alone.
JAR := rpkg/inst/java/dglmppm.jar
MVN := mvn --batch-mode --no-transfer-progress
export R_LIBS := $(CURDIR)/build/library$(if $(R_LIBS),:$(R_LIBS))

.PHONY: demo test setup install java-test lint check end-to-end jar docs format jmh clean
.NOTPARALLEL:

demo:
	tools/setup demo
	$(MAKE) install
	Rscript tools/demo.R

# The linter and the vignettes' build each use one core.
test: setup java-test install
	$(MAKE) lint & $(MAKE) check; status=$$?; wait $$! && exit $$status
	$(MAKE) end-to-end

setup:
	tools/setup test

install:
	mkdir -p build/library
	R CMD INSTALL --library=build/library rpkg

java-test:
	$(MVN) clean spotless:check checkstyle:check package
	@cmp target/dglmppm.jar $(JAR) || { echo "$(JAR) is stale: run make jar on JDK 17"; exit 1; }

lint:
	Rscript tools/lint.R

check:
	tools/check-package

# Two halves at once. The Ctrl-C test is in the second, as a background job ignores that signal.
HALF = Rscript -e 'testthat::test_dir("tests", "install|java-start|stored", "summary", invert = $(1))'
end-to-end:
	$(call HALF,FALSE) & $(call HALF,TRUE); status=$$?; wait $$! && exit $$status

jar:
	$(MVN) -DskipTests clean package
	cp target/dglmppm.jar $(JAR)

docs: install
	Rscript -e 'roxygen2::roxygenise("rpkg")'
	Rscript tools/demo.R docs/orders.png

format:
	$(MVN) spotless:apply

jmh:
	$(MVN) -f bench/jmh/pom.xml compile
	java -cp 'build/jmh/classes:build/jmh/dependency/*:$(JAR)' org.openjdk.jmh.Main

clean:
	rm -rf build target
