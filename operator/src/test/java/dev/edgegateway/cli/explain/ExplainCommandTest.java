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
