package dev.edgegateway.cli.render;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.RefusedSpec;
import dev.edgegateway.cli.Run;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

public class RenderCommandTest {
    public static final String GATEWAY = RefusedSpec.gateway("hosts: [{HOST}]");

    private static final String DOMAINS = """
            apiVersion: edgegateway.dev/v1alpha1
            kind: AllowedDomain
            metadata: {name: shop, namespace: shop}
            spec:
              domains:
                - shop.test
            """;

    @ParameterizedTest
    @MethodSource("dev.edgegateway.cli.RefusedSpec#all")
    void refusesWhatTheApiServerWouldWithFileAndLine(RefusedSpec spec) {
        assertThat(render(spec.manifest()).refusal())
                .startsWith("error: stdin:4: ")
                .contains(spec.message());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            kind: AllowedDomain | kind: AllowedDomains   | stdin:2: the kind must be
            kind: AllowedDomain | kind:\u00a0AllowedDomain | no-break space
            v1alpha1            | v1                     | stdin:1: the apiVersion of AllowedDomain must be
            name: shop,         | name: Shop,            | stdin:3: metadata.name must be
            name: shop,         | name: a, lables: {},   | stdin:3: metadata.lables is not a field. Did you mean labels?
            name: shop,         | name: a, labels: {b: 1}, | stdin:3: metadata.labels.b must be a string in quotes
            spec:               | specs:                 | stdin:4: specs is not a field
            domains:            | domains: []~  domains: | stdin:6: domains is given twice
            shop.test           | *.shop.test            | needs quotes
            shop.test           | a..test                | stdin:6: AllowedDomain shop/shop: "a..test" has an empty label
            shop.test           | shop.test~kind: Secret | stdin:7: kind is given twice. Put a line of ---
            shop.test           | &a [*a]                | stdin:6: not valid YAML: its aliases expand too far
            shop.test           | {{ .Values.name }}     | run helm template first
            """)
    void namesTheLineOfASlip(String good, String bad, String message) {
        assertThat(render(DOMAINS.replace(good, bad.replace('~', '\n')) + "---\n" + GATEWAY)
                        .refusal())
                .contains(message);
    }

    @Test
    void readsFoldersJsonAndListsAndSkipsTheRest(@TempDir Path folder) throws IOException {
        Path below = Files.createDirectories(folder.resolve("apps/shop"));
        Files.writeString(folder.resolve("gateway.yml"), "---\n# nothing\n---\n" + GATEWAY + "---\n");
        Files.writeString(
                below.resolve("domains.json"),
                Yaml.parse(DOMAINS).toPrettyString().replace("  ", "\t"));
        Files.writeString(below.resolve("ingresses.yaml"), """
                apiVersion: networking.k8s.io/v1
                kind: IngressList
                items:
                  - &first {metadata: {name: a, labels: null}, spec: {rules: [{host: a.test}], tls: null}}
                  - {<<: *first, metadata: {name: b, annotations: {edgegateway.dev/plain-http: "true"}}}
                """);
        Files.writeString(below.resolve("other.yaml"), """
                {apiVersion: networking.istio.io/v1, kind: Gateway, spec: 1, spec: 2}
                ---
                - hosts: all
                  password: !vault abc
                """);
        Files.writeString(folder.resolve("README.md"), "*not: [yaml");
        Files.writeString(Files.createDirectory(folder.resolve(".git")).resolve("x.yaml"), "*not: [yaml");

        assertThat(Run.of("render", "-f", folder, "--only", "domains.map").output())
                .isEqualTo("a.test https\nshop.test https\n");
    }

    @Test
    void filesInAFolderThatAreNoManifestsNeedNotBeReadable(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("gateway.yaml"), "\uFEFF" + GATEWAY + "---\n" + DOMAINS, UTF_16LE);
        Path tsconfig = Files.writeString(folder.resolve("tsconfig.json"), "{\n  // strict\n  \"strict\": true,\n}");
        Files.writeString(folder.resolve("tasks.json"), "{/* c */ \"group\": {\"kind\": \"build\"}}");
        Files.writeString(folder.resolve("vars.yml"), "port: {{ port }}\n");
        Files.writeString(folder.resolve("de.yaml"), "office: Büro\n", ISO_8859_1);
        Files.writeString(folder.resolve("data.json"), "[".repeat(1000));
        Files.write(folder.resolve("packed.json"), new byte[] {0x1f, -0x75, 8, 0});
        Files.createSymbolicLink(folder.resolve("link.yaml"), folder);

        assertThat(Run.of("render", "-f", folder, "--only", "domains.map").output())
                .isEqualTo("shop.test https\n");
        assertThat(Run.of("render", "-f", tsconfig).refusal()).contains("tsconfig.json:2: not valid JSON");
    }

    @Test
    void aBrokenManifestInAFolderIsNeverPassedOver(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("gateway.yaml"), GATEWAY);
        Files.writeString(folder.resolve("a.json"), "// shop\n" + Yaml.parse(DOMAINS));
        Files.writeString(folder.resolve("b.yaml"), DOMAINS.replace("kind:", "kind"));
        Files.writeString(folder.resolve("c.yaml"), DOMAINS.replace("apiVersion", "apiversion"));

        assertThat(Run.of("render", "-f", folder).refusal()).contains("a.json:1: ", "b.yaml:", "c.yaml:1: ");

        Files.writeString(folder.resolve("d.yaml"), DOMAINS, UTF_16LE);
        assertThat(Run.of("render", "-f", folder).refusal()).contains("d.yaml:1: ", "without a byte order mark");
    }

    @Test
    void anObjectWhoseKindIsMissingOrInAnotherCaseIsNotLost() {
        String ingress = "---\n{apiVersion: networking.k8s.io/v1, %s metadata: {name: a}, spec: {}}";
        assertThat(render(GATEWAY + ingress.formatted("")).refusal()).contains("stdin:6: kind is required");
        assertThat(render(GATEWAY + ingress.formatted("kind: ingress,")).refusal())
                .contains("stdin:6: the kind must be Ingress, not \"ingress\"");
        assertThat(render(GATEWAY + "---\n{kind: LIST, items: [" + Yaml.parse(DOMAINS) + "]}", "--only", "domains.map")
                        .output())
                .contains("shop.test");
    }

    @Test
    void anIpv6AddressOfSmallGroupsIsNoNumber() {
        assertThat(render(RefusedSpec.gateway("hosts: [{HOST, bindAddresses: [2001:0:0:0:0:0:0:1]}]"))
                        .output())
                .contains("bind [2001::1]:443");
    }

    @Test
    void aWholeNumberMayHaveAPoint() {
        String yaml = RefusedSpec.gateway("hosts: [{HOST}], maxConnections: 4000.0");

        assertThat(render(yaml).output()).contains("maxconn 4000\n");
        assertThat(render(Yaml.parse(yaml).toString()).output()).contains("maxconn 4000\n");
    }

    @Test
    void aWrongTypeInAnIngressIsNamedWithItsLine() {
        assertThat(render(
                                "apiVersion: networking.k8s.io/v1\nkind: Ingress\nmetadata: {name: a}\nspec:\n  rules: a.test\n")
                        .refusal())
                .contains("stdin:5: spec.rules has the wrong type");
    }

    @Test
    void bytesOfAnotherEncodingAreNamedWithTheirLine() {
        assertThat(Run.withInput((GATEWAY + "# Büro\n").getBytes(ISO_8859_1), "render", "-f", "-")
                        .refusal())
                .contains("stdin:5: is not valid UTF-8");
    }

    @Test
    void aLaterObjectReplacesAnEarlierOneWithAWarning() {
        Run run = render(
                DOMAINS + "---\n" + DOMAINS.replace("shop.test", "new.test") + "---\n" + GATEWAY,
                "--only",
                "domains.map");

        assertThat(run.output()).isEqualTo("new.test https\n");
        assertThat(run.err()).contains("stdin:8: this AllowedDomain replaces the one of the same name at stdin:1");
    }

    @Test
    void aMissingNamespaceHasOnlyItsNameLabelAndStrictFailsWhatIsNotPermitted() {
        String tenant = DOMAINS + "---\n"
                + RefusedSpec.gateway(
                        "hosts: [{HOST}], tenants: [{namespaceSelector: {matchLabels: {%s: shop}}, domains: [.test]}]");

        Run byTeam = render(tenant.formatted("team"), "--only", "domains.map");

        assertThat(byTeam.output()).isEmpty();
        assertThat(byTeam.err())
                .contains("the files have no Namespace shop", "warning: stdin:6: AllowedDomain shop/shop");
        assertThat(render(tenant.formatted("team"), "--strict").refusal()).contains("error: stdin:6: ");
        assertThat(render(tenant.formatted("kubernetes.io/metadata.name"), "--strict")
                        .output())
                .contains("# ==> domains.map <==\nshop.test https\n");
    }

    @Test
    void choosesAmongGatewaysAndHostsAndTakesTheirFacts() {
        String two = GATEWAY.replace("proxmox", "other") + "---\n"
                + RefusedSpec.gateway(
                        "hosts: [{HOST}, {name: b, address: b.test, secretName: b, bindAddresses: [192.0.2.9]}]");

        assertThat(render(two).refusal()).contains("other, proxmox. Choose with --gateway");
        assertThat(render(two, "-g", "proxmox", "--host", "c").refusal()).contains("no host c, only pve, b");
        assertThat(render(two, "-g", "proxmox", "--host", "b").output()).contains("bind 192.0.2.9:443");
        assertThat(render(two, "-g", "other").output()).contains("[::]:443", "chroot /var");
        assertThat(render(two, "-g", "other", "--no-ipv6", "--no-chroot").output())
                .doesNotContain("[::]:443", "chroot /var");
        assertThat(render(DOMAINS).refusal()).contains("found no EdgeGateway");
    }

    @Test
    void theExampleRendersWithItsTemplateFile() {
        Path example = Path.of("../examples/template");
        Path nodes = RenderScenariosTest.SCENARIOS.resolve("nodes.yaml");

        assertThat(Run.of("render", "-f", example).refusal()).contains("no ConfigMap haproxy-template");
        assertThat(Run.of("render", "-f", example, nodes, "--template", example.resolve("haproxy.cfg.tftpl"))
                        .output())
                .contains("server control-1 172.16.16.11:6443 check", "timeout client 50s");
    }

    @Test
    void noDamageToAManifestGivesAStackTrace() throws IOException {
        String good = Files.readString(RenderScenariosTest.SCENARIOS.resolve("every-feature/input.yaml"));
        List<String> words = List.of(good.split("(?<=[\\s\\[{,])|(?=[\\s\\]},])"));
        List<String> junk = List.of(
                "null", "[]", "{}", "[null]", "[[]]", "{a: {}}", "\"\"", "-1", "1e99", "*x", "!!binary", "\0", "");
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            List<String> damaged = new ArrayList<>(words);
            int at = random.ints(0, words.size())
                    .filter(i -> words.get(i).matches("[^:]*\\w[^:]*"))
                    .findFirst()
                    .orElseThrow();
            damaged.set(at, junk.get(random.nextInt(junk.size())));

            Run run = render(String.join("", damaged));

            assertThat(run.err().lines())
                    .as("%s for %s", damaged.get(at), words.get(at))
                    .allMatch(line -> line.startsWith("error: ") || line.startsWith("warning: "));
        }
    }

    private static Run render(String manifests, String... options) {
        List<String> arguments = new ArrayList<>(List.of("render", "-f", "-"));
        arguments.addAll(List.of(options));
        return Run.withInput(manifests, arguments.toArray());
    }
}
