package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.GrantsTest.BOTH;
import static dev.edgegateway.allocation.GrantsTest.GAME;
import static dev.edgegateway.allocation.GrantsTest.OFFICE;
import static dev.edgegateway.allocation.GrantsTest.assertGameIsServed;
import static dev.edgegateway.allocation.ServiceScenario.ports;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.WorkerHost;
import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An own template that fails on one Service costs no other its ports. */
class OwnTemplateGrantsTest {
    /** It fails on a Service named odd, and knows no source ranges. */
    private static final String TEMPLATE = """
            frontend web
              bind :8080
            %{ for service in edge.services ~}
            %{ for port in service.tcp ~}
            listen ${service.name == "service_games_odd" ? port.missing : port.name}
            %{ for bind in port.binds ~}
              bind ${bind}
            %{ endfor ~}
            %{ endfor ~}
            %{ endfor ~}
            """;

    private final ServiceScenario edge = new ServiceScenario();

    @Test
    void aServiceForWhichHaproxyRefusesAnOwnTemplateHoldsUpNoOtherAndNoNode() {
        WorkerHost host = new WorkerHost();
        host.patience = Duration.ofSeconds(40);
        ServiceScenario own = new ServiceScenario(() -> host);
        own.template(
                TEMPLATE.replace("port.missing", '"' + ScenarioHost.REJECTED + '"') + "# ${length(workers)} workers\n");
        own.service(GAME, BOTH);

        own.stage("games/early", "", ports("2001"));
        own.stage("games/odd", "", ports("2002"));
        own.service("games/other", ports("2003"));
        own.gateway("workers: {servers: [{name: w1, address: 10.0.0.1}]}");

        assertThat(own.says("games/odd")).startsWith("TemplateInvalid").contains("HAProxy refuses");
        assertThat(List.of(GAME, "games/early", "games/other"))
                .allMatch(name -> own.status(name).isLive());
        assertThat(own.host().config.text()).contains("# 1 workers");
        assertThat(host.reason()).isNull();

        own.gateway("extraConfig: backend " + ScenarioHost.REJECTED);

        assertThat(host.reason()).isEqualTo(Reason.CONFIG_INVALID);
        assertThat(own.host().open()).hasSize(4);
    }

    @Test
    void aTemplateThatFailsOnOneServiceRefusesOnlyThat() {
        edge.template(TEMPLATE);
        edge.service(GAME, BOTH);

        edge.service("games/odd", ports("2001"));
        assertThat(edge.says("games/odd")).startsWith("TemplateInvalid");
        edge.service("games/next", ports("2001"));

        assertGameIsServed(edge);
        assertThat(edge.says("games/next")).startsWith("Live");
    }

    @Test
    void aNarrowingThatTheTemplateDropsClosesOnlyThatServicesTcp() {
        edge.template(TEMPLATE);
        edge.service("games/next", ports("2001") + ", loadBalancerSourceRanges: []");
        edge.service(GAME, BOTH);

        edge.service(GAME, BOTH + OFFICE);

        assertThat(edge.host().open()).containsExactlyInAnyOrder(GAME + " 2000/UDP", "games/next 2001/TCP");
        assertThat(edge.says(GAME)).startsWith("TemplateInvalid");
    }

    @Test
    void aNewTemplateThatWouldCloseAServiceIsRefused() {
        edge.service(GAME, BOTH);

        edge.template("frontend web\n  bind :8080\n");

        assertGameIsServed(edge);
    }
}
