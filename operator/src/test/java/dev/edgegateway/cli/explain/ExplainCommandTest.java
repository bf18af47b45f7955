package dev.edgegateway.cli.explain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.RefusedSpec;
import dev.edgegateway.cli.Run;
import dev.edgegateway.cli.render.RenderCommandTest;
import dev.edgegateway.cli.render.RenderScenariosTest;
import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainCommandTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            every-feature | www.example.com                | 0 | Ingress shop/web (
            every-feature | https://WWW.example.com:8443/a | 0 | HTTP is redirected to HTTPS
            every-feature | bücher.example.com             | 0 | admits xn--bcher-kva.example.com.
            every-feature | a.dev.example.com              | 0 | admits *.dev.example.com.
            every-feature | a.b.dev.example.com            | 3 | The entry *.dev.example.com admits only one label
            every-feature | feeds.example.org              | 0 | HTTP goes to the workers.
            every-feature | nas.example.com                | 0 | HTTPS goes to 172.16.16.50.
            every-feature | nas.example.com                | 0 | is refused: nas.example.com belongs to the route nas
            every-feature | shop.example.org               | 3 | is outside what the tenants
            every-feature | admin.example.com              | 3 | is left out: its annotation edgegateway.dev/expose
            every-feature | new.example.com                | 3 | Only ACME challenges over HTTP go to the workers.
            every-feature | api.example.com                | 0 | HTTPRoute shop/api
            every-feature | a.b.rpc.example.com            | 0 | GRPCRoute shop/rpc
            every-feature | db.example.com                 | 0 | TLSRoute shop/db
            every-feature | pending.example.com            | 3 | its status does not say Accepted
            smallest      | evilexample.com                | 3 | No entry covers it.
            smallest      | example.org                    | 3 | The entry .example.org admits only names below it.
            without-root  | any.test                       | 0 | No entry covers it, but unknownNames is Forward.
            without-root  | any.test                       | 0 | HTTP is off.
            own-template  | a.example.com                  | 0 | admits .example.com, but a more specific entry decides.
            own-template  | a.example.com                  | 0 | the gateway has its own template
            """)
    void saysWhatBecomesOfANameAndWhy(String scenario, String name, int code, String reason) {
        Run run = Run.of("explain", name, "-f", RenderScenariosTest.SCENARIOS.resolve(scenario));

        assertThat(run.code()).as(run.err()).isEqualTo(code);
        assertThat(run.out()).contains(code == 0 ? " is admitted by " : " is not admitted by ", reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                              | a.test   | ''          | 0 | admits a.test for the LAN, because of its annotation edgegateway.dev/expose.
            ''                              | a.test   | 192.168.1.9 | 0 | for the client 192.168.1.9
            ''                              | a.test   | 203.0.113.7 | 3 | 203.0.113.7 is not among the clients
            ''                              | a.test   | 2001:db8::1 | 3 | LAN also has its own IPv6 prefixes
            'lanSources: [203.0.113.0/24]'  | a.test   | 203.0.113.7 | 0 | It is open to the LAN.
            ''                              | b.test   | 203.0.113.7 | 0 | It is open to everyone.
            ''                              | nas.lan  | ''          | 0 | for the LAN, because of its name
            'defaultAllowedSources: [lan]'  | b.test   | ''          | 0 | because of the gateway's defaultAllowedSources
            'allowedSources: [10.0.0.0/8]'  | a.test   | 192.168.1.9 | 3 | allowedSources let in only 10.0.0.0/8.
            'allowedSources: [10.0.0.0/8]'  | a.test   | ''          | 0 | It is open to 10.0.0.0/8 on the LAN.
            'deniedSources: [203.0.113.7]'  | b.test   | 203.0.113.7 | 3 | is in the gateway's deniedSources
            'routes: [{name: r, domains: [r.test], servers: [{name: s, address: 10.0.0.5}], allowedSources: [lan]}]' | r.test | 203.0.113.7 | 3 | The route's allowedSources let in only the LAN.
            'ingress: {classNames: [x], classes: [{name: c, service: {namespace: n1, name: s}, allowedSources: [lan]}]}' | b.test | '' | 0 | because of the allowedSources of its controller
            'ingress: {classNames: [x], classes: [{name: c, service: {namespace: n1, name: s}}]}, http: {redirect: false}' | b.test | '' | 0 | HTTPS goes to controller/n1/s. HTTP is redirected
            'traefik: {enabled: true}'      | old.test | ''          | 3 | Change its apiVersion to traefik.io/v1alpha1
            ''                              | old.test | ''          | 3 | IngressRoute default/old (
            """)
    void saysWhoMayReachANameAndWhere(String spec, String name, String client, int code, String words) {
        String files = RefusedSpec.gateway("hosts: [{HOST}], " + spec) + """
                ---
                apiVersion: networking.k8s.io/v1
                kind: Ingress
                metadata: {name: a, annotations: {edgegateway.dev/expose: lan}}
                spec: {rules: [{host: a.test}]}
                ---
                apiVersion: networking.k8s.io/v1
                kind: Ingress
                metadata: {name: b}
                spec: {ingressClassName: c, rules: [{host: b.test}, {host: nas.lan}]}
                ---
                apiVersion: traefik.containo.us/v1alpha1
                kind: IngressRoute
                metadata: {name: old}
                spec: {routes: [{match: "Host(`old.test`)"}]}
                ---
                {apiVersion: v1, kind: Service, metadata: {namespace: n1, name: s}, spec: {type: NodePort, ports: [{port: 443, nodePort: 31443}]}}
                """;

        Run run = client.isEmpty()
                ? Run.withInput(files, "explain", name, "-f", "-")
                : Run.withInput(files, "explain", name, "--client", client, "-f", "-");

        assertThat(run.code()).as(run.out() + run.err()).isEqualTo(code);
        assertThat(run.out()).contains(words);
    }

    @Test
    void aClientIsAnAddress() {
        assertThat(Run.of("explain", "a.test", "--client", "laptop", "-f", "-").refusal())
                .contains("--client takes an IP address");
    }

    @Test
    void answersForEachGatewayUnlessOneIsChosen() {
        String two = RenderCommandTest.GATEWAY.replace("proxmox", "closed") + "---\n"
                + RefusedSpec.gateway("hosts: [{HOST}], unknownNames: Forward");

        assertThat(Run.withInput(two, "explain", "a.test", "-f", "-").output())
                .contains("a.test is not admitted by EdgeGateway closed", "a.test is admitted by EdgeGateway proxmox");
        assertThat(Run.withInput(two, "explain", "a.test", "-f", "-", "-g", "closed")
                        .code())
                .isEqualTo(ExplainCommand.NOT_ADMITTED);
    }

    @Test
    void takesOneNameAndNoPattern() {
        assertThat(Run.of("explain", "*.a.test", "-f", "-").refusal()).contains("is a wildcard");
    }

    @Test
    void takesSeveralPathsAfterOneFlagWhereverTheNameStands(@TempDir Path folder) throws IOException {
        Path a = Files.writeString(folder.resolve("a.yaml"), RenderCommandTest.GATEWAY);
        Path b = Files.writeString(folder.resolve("b.yaml"), "");
        Path c = Files.writeString(
                folder.resolve("c.yaml"),
                "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: c}, spec: {rules: [{host: c.test}]}}");

        assertThat(Run.of("explain", "c.test", "-f", a, b, c).output()).contains("c.test is admitted");
        assertThat(Run.of("explain", "-f", a, b, c, "c.test").output()).contains("c.test is admitted");
        assertThat(Run.of("explain", "-f", a, "-f", c, "c.test").output()).contains("c.test is admitted");
        assertThat(Run.of("explain", "-f", a, b, c).code()).isEqualTo(2);
        assertThat(Run.of("explain", "c.test", "-f", a, folder.resolve("gone")).refusal())
                .contains("no such file");
    }

    @Test
    void aUrlReachesTheRequestLineAsText() throws BadInput {
        AskedUrl asked = AskedUrl.parse("http://A.test:8080/a b\r\nX: é?q#frag");

        assertThat(asked.path()).isEqualTo("/a%20b%0D%0AX:%20%C3%A9?q");
        assertThat(asked.port()).isEqualTo(8080);
        assertThat(Run.of("explain", "a.test:70000", "-f", "-").refusal()).contains("is not a port");
        assertThat(Run.of("explain", "a.test", "--probe", "--via", "x", "-f", "-")
                        .refusal())
                .contains("--via takes an IP address");
    }
}
