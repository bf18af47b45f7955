package dev.edgegateway.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a user's template must do about denied clients. */
class DeniedMapTest {
    private static final String LIST =
            "%{ for source in edge.denied_sources }\n  tcp-request connection reject if { src ${source} }\n%{ endfor }\n";
    private static final String MAP =
            "  tcp-request connection reject if { src,map_ip(${edge.denied_map}) -m found }\n";

    private static Result<ConfigFile> render(String fields, String web, String api) throws BadInput {
        return ConfigRendererTest.renderSpec(
                "{template: {configMapName: own}, " + fields + "}",
                "frontend web\n  bind :80\n  bind :443\n" + web + "listen api\n  bind 127.0.0.1:6443\n" + api,
                HostFacts.STOCK_DEBIAN);
    }

    @Test
    void aTemplateThatReadsTheListGetsItInItsTextAndOneThatReadsTheMapDoesNot() throws BadInput {
        ConfigFile listed = render("denyOnAllPorts: false, deniedSources: [192.0.2.7]", LIST, "")
                .toOptional()
                .orElseThrow();
        assertThat(listed.text()).contains("192.0.2.7").doesNotContain("denied.map", "presetenv");
        assertThat(listed.lists()).isEmpty();

        ConfigFile mapped = render("denyOnAllPorts: false, deniedSources: [192.0.2.7]", MAP, "")
                .toOptional()
                .orElseThrow();
        assertThat(mapped)
                .isEqualTo(render("denyOnAllPorts: false, deniedSources: []", MAP, "")
                        .toOptional()
                        .orElseThrow());
        assertThat(mapped.lists()).containsExactly(Release.DENIED);
    }

    @Test
    void onceAClientIsDeniedEverySectionMustDenyIt() throws BadInput {
        assertThat(render("deniedSources: []", "", "").failure()).isEmpty();
        String fields = "deniedSources: [192.0.2.7]";
        for (String rule : List.of(LIST, MAP)) {
            assertThat(render(fields, rule, rule).failure()).isEmpty();
            for (String lack : List.of("", rule.replace("tcp-request", "# tcp-request"))) {
                Problem problem = render(fields, rule, lack).failure().orElseThrow();
                assertThat(problem.reason()).isEqualTo(Reason.TEMPLATE_INVALID);
                assertThat(problem.message()).contains("spec.denyOnAllPorts in listen api");
            }
        }
    }

    @Test
    void aCopyOfTheBuiltInTemplateHonoursEveryDenialAndUsesEveryPool() throws BadInput {
        ConfigFile copy = ConfigRendererTest.renderSpec("""
            {template: {configMapName: own}, denyOnAllPorts: true, deniedSources: [192.0.2.7], stats: {enabled: true},
             tcp: [{name: db, port: 5432, servers: [{name: a, address: "fd00::2"}]}],
             routes: [{name: nas, domains: [nas.test], servers: [{name: a, address: 10.0.0.2}]}]}""", ConfigRenderer.BUILT_IN, HostFacts.STOCK_DEBIAN)
                .toOptional()
                .orElseThrow();
        assertThat(copy.pools()).extracting(Pool::name).contains("tcp/db", "route/nas");
    }
}
