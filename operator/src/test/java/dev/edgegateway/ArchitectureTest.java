package dev.edgegateway;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "dev.edgegateway.";
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_JARS)
            .importPackages("dev.edgegateway");
    /** The table in docs/architecture.md: each package, and then those that it may use. A subpackage with no row counts as its parent. */
    private static final Map<String, Set<String>> MAY_IMPORT = """
            api
            model
            runtime.threads
            cluster.client   model
            view             api model
            manifest         api model cluster.client view
            plan             api model view
            privacy          model view plan
            template         model
            haproxy          model
            render           model template haproxy
            allocation       model haproxy render
            converge.observed model haproxy render
            converge         model haproxy render allocation converge.observed
            converge.state   model haproxy render converge.observed converge
            converge.step    model haproxy render converge.observed converge converge.state
            host             model runtime.threads haproxy render converge.observed converge converge.state converge.step
            ssh              model runtime.threads host
            status           api model view plan privacy
            cluster.watch    api model runtime.threads cluster.client view
            report           api model runtime.threads cluster.client view plan status cluster.watch
            controller       api model runtime.threads cluster.client view plan privacy converge.observed converge host status cluster.watch report
            runtime          api model runtime.threads cluster.client host ssh cluster.watch report controller
            cli.common       api model view manifest plan haproxy render allocation
            cli.completion   cli.common
            cli.diff         api model cluster.client view manifest plan haproxy render allocation cli.common
            cli.explain      api model cluster.client view manifest plan haproxy render allocation status cli.common
            cli.hostsetup    model render host ssh cli.common
            cli.importer     api model manifest plan cli.common
            cli.init         api model cluster.client view manifest plan privacy ssh cli.common cli.hostsetup
            cli.push         api model runtime.threads view manifest plan haproxy render converge.observed converge host ssh cli.common
            cli.render       api model view manifest plan haproxy render allocation cli.common
            cli.run          model runtime
            cli.status       api model cluster.client view manifest plan status cli.common
            cli.template     model manifest template render cli.common
            cli              model runtime cli.common cli.completion cli.diff cli.explain cli.hostsetup cli.importer cli.init cli.push cli.render cli.run cli.status cli.template
            """.lines()
            .map(line -> List.of(line.split(" +")))
            .collect(toMap(row -> row.get(0), row -> Set.copyOf(row.subList(1, row.size()))));

    @Test
    void packagesDependOnlyDownwards() {
        assertThat(SOURCE.stream().map(ArchitectureTest::layer)).isSubsetOf(MAY_IMPORT.keySet());
        assertThat(SOURCE.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
                .filteredOn(use -> !layer(use.getTargetClass()).equals(layer(use.getOriginClass())))
                .isNotEmpty()
                .filteredOn(use -> !MAY_IMPORT.get(layer(use.getOriginClass())).contains(layer(use.getTargetClass())))
                .isEmpty();
    }

    @Test
    void onlySshUsesSshj() {
        noClasses()
                .that()
                .resideOutsideOfPackage(ROOT + "ssh")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("net.schmizz..", "com.hierynomus..")
                .check(SOURCE);
    }

    @Test
    void onlyReportTheElectionAndInitWriteToTheApiServer() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + "cluster.client", ROOT + "report", ROOT + "cli.init")
                .and()
                .doNotHaveSimpleName("ElectionLease")
                .should()
                .dependOnClassesThat()
                .haveFullyQualifiedName(ROOT + "cluster.client.Write")
                .check(SOURCE);
    }

    @Test
    void onlyControllerUsesTheOperatorSdk() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + "controller")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.javaoperatorsdk..")
                .check(SOURCE);
    }

    private static String layer(JavaClass type) {
        String name = type.getPackageName().substring(ROOT.length());
        return MAY_IMPORT.keySet().stream()
                .filter(layer -> (name + ".").startsWith(layer + "."))
                .max(Comparator.comparing(String::length))
                .orElse(name);
    }
}
