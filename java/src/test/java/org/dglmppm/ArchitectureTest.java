package org.dglmppm;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "numeric",
          "family data filter prior",
          "partition",
          "model",
          "mcmc posterior",
          "report",
          "inference",
          "discount.filter",
          "discount.model",
          "discount.mcmc discount.smc discount.exact",
          "discount.posterior",
          "discount",
          "additive.model",
          "additive.kalman additive.store",
          "additive.mcmc.state",
          "additive.mcmc.proposal",
          "additive.mcmc.moves",
          "additive.mcmc.moves.labels additive.mcmc.moves.noise additive.mcmc.moves.parameters",
          "additive.mcmc.moves.path",
          "additive.mcmc.moves.indices",
          "additive.mcmc.moves.zeros",
          "additive.mcmc",
          "additive.smc additive.shared",
          "additive.posterior",
          "additive",
          "facade");

  @Test
  void packagesDependOnlyOnEarlierLayers() {
    JavaClasses classes =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.dglmppm");
    List<String> earlier =
        new ArrayList<>(List.of("java..", "org.apache.commons.math3..", "com.google.gson.."));
    for (String layer : LAYERS) {
      List<String> packages =
          Stream.of(layer.split(" ")).map(name -> "org.dglmppm." + name).toList();
      for (String name : packages) {
        String[] allowed = Stream.concat(earlier.stream(), Stream.of(name)).toArray(String[]::new);
        ArchRuleDefinition.classes()
            .that()
            .resideInAPackage(name)
            .should()
            .onlyDependOnClassesThat()
            .resideInAnyPackage(allowed)
            .check(classes);
      }
      earlier.addAll(packages);
    }
    ArchRuleDefinition.classes()
        .should()
        .resideInAnyPackage(earlier.toArray(String[]::new))
        .check(classes);
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage("org.dglmppm.additive..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.dglmppm.discount..")
        .check(classes);
  }
}
