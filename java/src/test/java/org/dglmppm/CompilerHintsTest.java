package org.dglmppm;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Java ignores a hint that names nothing, so a rename would slow the first fits unnoticed. */
class CompilerHintsTest {
  @Test
  void eachHintNamesOneOfTheEnginesMethods() throws IOException {
    List<String> methods =
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("org.dglmppm")
                .stream()
                .flatMap(type -> type.getCodeUnits().stream())
                .map(unit -> unit.getOwner().getName().replace('.', '/') + "." + unit.getName())
                .toList();
    List<String> hints =
        Files.readAllLines(Path.of("rpkg/inst/java/compiler-hints.txt")).stream()
            .filter(line -> line.startsWith("dontinline "))
            .map(line -> line.substring(line.indexOf(' ') + 1))
            .toList();
    assertFalse(hints.isEmpty());
    for (String hint : hints) {
      Pattern pattern = Pattern.compile(Pattern.quote(hint).replace("*", "\\E[^.]*\\Q"));
      assertTrue(methods.stream().anyMatch(pattern.asMatchPredicate()), hint);
    }
  }
}
