package dev.edgegateway.render;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the tables, ~ stands for a line break. */
class ConfigRendererTest {
    private static final HostFacts WITHOUT_ROOT =
            new HostFacts(HostPaths.DEBIAN, List.of(), true, false, false, Lan.PRIVATE);
    private static final String LISTENS = "frontend web~bind :80~";
    private static final String SOURCES = "${join(\" \", edge.denied_sources)}";
    private static final String RULE = "tcp-request connection reject if { src " + SOURCES + " }~";
    private static final String DENIED = "deniedSources: [192.0.2.0/24]";

    @Test
    void aCopyOfTheBuiltInTemplateHonoursEveryFilter() throws IOException, BadInput {
        String everything = Yaml.documents(
                        Files.readString(Path.of("src/test/resources/render/every-feature/input.yaml")))
                .get(0)
                .path("spec")
                .toString();

        assertThat(renderSpec(
                                everything.replaceFirst("\\{", "{\"template\": {\"configMapName\": \"own\"},"),
                                ConfigRenderer.BUILT_IN,
                                WITHOUT_ROOT)
                        .failure())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "# " + SOURCES + "~",
                "acl denied src " + SOURCES + "~",
                "tcp-request connection reject if { src ${edge.denied_sources[0]} }~",
                "maxconn ${length(edge.denied_sources)}~",
                RULE + "frontend tls~bind :443~",
                "frontend other~bind :81~" + RULE
            })
    void aFilterThatIsNotWhollyInARuleOnEachOfItsPortsIsIgnored(String rest) throws BadInput {
        assertThat(fault(render(DENIED, "", LISTENS + rest))).contains("it ignores spec.deniedSources");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                LISTENS + RULE,
                LISTENS + "acl ok src " + SOURCES + "~http-request allow if !ok~",
                "defaults guarded~" + RULE + "frontend web from guarded~bind :80~frontend tls~bind :443~"
            })
    void aFilterMayBeAppliedInAnyWay(String template) throws BadInput {
        assertThat(render(DENIED, "", template).failure()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            trustedProxies: [192.0.2.0/24]  ; spec.trustedProxies         ; ${join(" ", edge.trusted_proxies)}
            http: {acmeFromAnywhere: true}  ; spec.http.acmeFromAnywhere  ; ${edge.http.acme_from_anywhere}
            """)
    void whatConcernsPort80IsOwedThereAndOnlyThere(String field, String name, String use) throws BadInput {
        String fields = "allowedSources: [10.0.0.0/8], " + field;
        String allow = "tcp-request connection reject unless { src ${join(\" \", edge.allowed_sources)} }~";
        String web = LISTENS + allow;
        String tls = "frontend tls~bind :443~" + allow;
        String rule = "http-request allow if { src " + use + " }~";

        assertThat(fault(render(fields, "", web + tls))).contains("it ignores " + name + ",");
        assertThat(fault(render(fields, "", web + tls + rule))).contains("it ignores " + name + " in frontend web");
        assertThat(render(fields, "", web + rule + tls).failure()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http: {acmeFromAnywhere: true}", "http: {enabled: false}, trustedProxies: [192.0.2.1]"})
    void aFieldThatHasNoEffectNeedNotBeMentioned(String fields) throws BadInput {
        assertThat(render(fields, "", LISTENS).failure()).isEmpty();
    }

    @Test
    void aVariableThatHidesOursCannotDropAFilter() throws BadInput {
        assertThat(fault(render(DENIED, "vars: {edge: {denied_sources: [192.0.2.0/24]}}", LISTENS + RULE)))
                .contains("it ignores spec.deniedSources");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                    | no bind line
            maxconn 10~frontend a~bind :80        | "maxconn 10" is in no section
            global~default-path current           | it sets default-path
            frontend a~bind :${port}              | ConfigMap own, haproxy.cfg.tftpl: line 2, column 9
            """)
    void aTemplateThatCannotServeIsInvalid(String template, String message) throws BadInput {
        assertThat(fault(render("", "", template))).contains(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"chroot /var/lib/haproxy", "user haproxy", "uid 99", "group haproxy"})
    void settingsThatNeedRootAreRefusedOnlyWithoutIt(String line) throws BadInput {
        String template = "global~" + line + "~userlist staff~user ann~" + LISTENS;

        assertThat(render("", "", template).failure()).isEmpty();
        assertThat(fault(renderSpec(spec("", ""), template.replace('~', '\n'), WITHOUT_ROOT)))
                .contains("it sets " + line.split(" ")[0]);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /etc/haproxy/allow_domains.txt     | allow_domains.txt                  | AllowListLimits
            ./allow_domains.txt                | allow_domains.txt                  | AllowListLimits
            /etc/haproxy/domains.map           | domains.map                        | ''
            /etc/haproxy/maps/domains.map      | /etc/haproxy/maps/domains.map      | NamesNotUsed
            /opt/etc/haproxy/allow_domains.txt | /opt/etc/haproxy/allow_domains.txt | NamesNotUsed
            /etc/haproxy//./domains.map        | domains.map                        | ''
            /srv/a+/etc/haproxy/domains.map    | /srv/a+/etc/haproxy/domains.map    | NamesNotUsed
            /srv/old+domains.map               | /srv/old+domains.map               | NamesNotUsed
            "/srv/my domains.map"              | "/srv/my domains.map"              | NamesNotUsed
            /etc/haproxy/domains.map+old       | /etc/haproxy/domains.map+old       | NamesNotUsed
            /etc/haproxy/domains.map/mine      | /etc/haproxy/domains.map/mine      | NamesNotUsed
            /etc/haproxy/allow_domains.txt.old | /etc/haproxy/allow_domains.txt.old | NamesNotUsed
            """)
    void onlyOurOwnListsAreReadFromTheRelease(String written, String read, String caveat) throws BadInput {
        ConfigFile file = render("", "", "\uFEFF" + LISTENS + "acl a hdr(host) -f " + written + "\r~")
                .toOptional()
                .orElseThrow();

        assertThat(file.text()).contains(" -f " + read + "\r\n").doesNotContain("\uFEFF");
        assertThat(ConfigRenderer.caveat(file).map(Notice::reason).orElse("")).isEqualTo(caveat);
    }

    @Test
    void expressionsBuildOnVarsOnEachOtherAndOnTheVariableThatTheyReplace() throws BadInput {
        String variables = "vars: {n: 2}, expressions: {a: 'b + 1', b: 'n + workers', workers: 'length(workers)'}";

        assertThat(render("", variables, LISTENS + "maxconn ${a}")
                        .toOptional()
                        .orElseThrow()
                        .text())
                .contains("maxconn 3\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            expressions: {a: b, b: a} | a, b depend on each other in a circle
            expressions: {a: '1 +'}   | spec.template.expressions.a, line 1
            expressions: {a: nothing} | spec.template.expressions.a, line 1
            vars: {'a b': 1}          | cannot be the name of a variable
            """)
    void aBadVariableIsNamed(String variables, String message) throws BadInput {
        assertThat(fault(render("", variables, LISTENS))).contains(message);
    }

    @Test
    void expressionsShareOneLimitOnTimeAndMemory() throws BadInput {
        String big = "'format(\"%4000000s\", \"\")'";
        String variables = "expressions: {a: BIG, b: BIG, c: BIG, d: BIG, e: BIG}".replace("BIG", big);

        assertThat(fault(render("", variables, LISTENS)))
                .contains("spec.template.expressions.b", "limit of 5000000 steps");
    }

    @Test
    void aConfigPastALimitIsRefusedByItsName() throws BadInput {
        String ranges = "frontend wide\\n" + "bind :1-65535\\n".repeat(200);
        Problem problem = renderSpec("extraConfig: \"" + ranges + "\"", "", HostFacts.STOCK_DEBIAN)
                .failure()
                .orElseThrow();

        assertThat(problem.reason()).isEqualTo(Reason.CONFIG_INVALID);
        assertThat(problem.message()).contains("spec.extraConfig", "limit of 100000 sockets");
        assertThat(fault(render("", "", ranges.replace("\\n", "~")))).contains("limit of 100000 sockets");
        assertThat(fault(render("", "", LISTENS + "%{ for i in range(600) }" + "a~".repeat(1000) + "%{ endfor }")))
                .contains("limit of 500000 words");
        assertThat(fault(render("", "", LISTENS + "global~".repeat(10_000)))).contains("limit of 10000 sections");
    }

    @ParameterizedTest
    @ValueSource(strings = {"*:80", ":443", "0.0.0.0:70-90", "':::80' v4v6", "ipv6@:443", ":81,127.0.0.1:6443"})
    void aPastedFrontendOnOneOfOurSocketsIsRefusedWithTheWayToKeepIt(String bind) throws BadInput {
        Problem problem = renderSpec("extraConfig: \"frontend mine\\n bind " + bind + "\"", "", HostFacts.STOCK_DEBIAN)
                .failure()
                .orElseThrow();

        assertThat(problem.reason()).isEqualTo(Reason.CONFIG_INVALID);
        assertThat(problem.message()).contains("\"frontend mine\" binds", "spec.routes", "127.0.0.1");
    }

    @Test
    void aTemplateCannotBindOneSocketInTwoSections() throws BadInput {
        assertThat(fault(render("", "", LISTENS + "listen old~bind *:80 transparent")))
                .contains("\"listen old\" binds 0.0.0.0:80, as \"frontend web\" does");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bind :80 thread 2",
                "frontend other~bind 192.0.2.1:80",
                "frontend other~bind [::]:80",
                "frontend other~bind :80 interface vmbr1",
                "frontend other~bind :80 namespace blue",
                "frontend other~bind :80~disabled",
                "defaults~disabled~frontend other~bind :80",
                "frontend other~bind quic4@:80",
                "frontend other~# bind :80",
                ".if defined(A)~frontend a~bind :81~.else~frontend b~bind :81~.endif"
            })
    void bindsThatDoNotShareClientsAreAccepted(String rest) throws BadInput {
        assertThat(render("", "", LISTENS + rest).failure()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"'2001:db8::1', '2001:DB8:0::1'", "'0::', '2001:db8::1'", "192.0.2.1, '::ffff:192.0.2.1'"})
    void listenersOverlapHoweverTheirAddressesAreSpelled(String one, String other) throws BadInput {
        Problem problem = renderSpec("{" + mail(one, other) + "}", "", HostFacts.STOCK_DEBIAN)
                .failure()
                .orElseThrow();

        assertThat(problem.reason()).isEqualTo(Reason.SPEC_INVALID);
        assertThat(problem.message()).startsWith("two listeners use one port").contains("tcp[a]", "tcp[b]");
    }

    @Test
    void aFilterIsOwedOnlyToItsOwnListenerOfTwoOnOnePort() throws BadInput {
        String mail = mail("192.0.2.1", "192.0.2.2");
        String misplaced = "listen a~bind 192.0.2.1:25~listen b~bind 192.0.2.2:25~"
                + "tcp-request connection reject unless { src ${join(\" \", edge.tcp[1].allowed_sources)} }";

        assertThat(renderSpec(spec(mail, ""), ConfigRenderer.BUILT_IN, HostFacts.STOCK_DEBIAN)
                        .failure())
                .isEmpty();
        assertThat(fault(render(mail, "", misplaced))).contains("it ignores spec.tcp[a].allowedSources in listen a");
    }

    private static String mail(String one, String other) {
        return """
                tcp: [{name: a, port: 25, pool: Workers, bindAddresses: ["%s"], allowedSources: [10.0.0.0/8]},
                      {name: b, port: 25, pool: Workers, bindAddresses: ["%s"]}]""".formatted(one, other);
    }

    private static String fault(Result<ConfigFile> result) {
        Problem problem = result.failure().orElseThrow();
        assertThat(problem.reason()).isEqualTo(Reason.TEMPLATE_INVALID);
        return problem.message();
    }

    private static String spec(String fields, String variables) {
        return "{template: {configMapName: own, %s}, %s}".formatted(variables, fields);
    }

    private static Result<ConfigFile> render(String fields, String variables, String template) throws BadInput {
        return renderSpec(spec(fields, variables), template.replace('~', '\n'), HostFacts.STOCK_DEBIAN);
    }

    static Result<ConfigFile> renderSpec(String spec, String template, HostFacts facts) throws BadInput {
        return Planner.plan(
                        "proxmox",
                        new ObjectMapper().convertValue(Yaml.parse(spec), EdgeGatewaySpec.class),
                        new Manifests(warning -> {})
                                .inventory()
                                .snapshot(Map.of("own", Map.of("haproxy.cfg.tftpl", template))))
                .plan()
                .config()
                .then(config -> ConfigRenderer.render(config, facts));
    }
}
