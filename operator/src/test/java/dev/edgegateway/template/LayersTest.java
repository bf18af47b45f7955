package dev.edgegateway.template;

import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class LayersTest {
    private static final String TEMPLATE = "dev.edgegateway.template";
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_JARS)
            .importPackages("dev.edgegateway");

    @Test
    void onlyTheLayersAboveReachASubpackage() {
        layeredArchitecture()
                .consideringAllDependencies()
                .layer("template")
                .definedBy(TEMPLATE)
                .layer("syntax")
                .definedBy(TEMPLATE + ".syntax")
                .layer("function")
                .definedBy(TEMPLATE + ".function")
                .layer("value")
                .definedBy(TEMPLATE + ".value")
                .whereLayer("syntax")
                .mayOnlyBeAccessedByLayers("template")
                .whereLayer("function")
                .mayOnlyBeAccessedByLayers("syntax")
                .whereLayer("value")
                .mayOnlyBeAccessedByLayers("template", "syntax", "function")
                .check(SOURCE);
    }

    @Test
    void theRestSeesATemplateAnExpressionAndTheirError() {
        assertThat(SOURCE)
                .filteredOn(type -> type.getPackageName().equals(TEMPLATE))
                .filteredOn(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .extracting(JavaClass::getSimpleName)
                .containsExactlyInAnyOrder("Template", "Expression", "Batch", "TemplateException");
    }
}
