package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.lab.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** One run of the host's program on a folder of this machine. The test sends the requests, in any order that it likes. */
final class ProgramSession implements AutoCloseable {
    private final Process process;
    private final Map<String, String> always = new HashMap<>();

    /** @param prelude shell commands that run before the program */
    ProgramSession(Path folder, String token, String prelude) throws IOException {
        always.put("config_dir", folder + "/etc");
        always.put("run_dir", folder + "/run");
        always.put("haproxy", Command.find("haproxy").toString());
        always.put("token", token);
        process = new ProcessBuilder("sh", "-c", prelude + "\nexec " + HostProgram.START)
                .redirectErrorStream(true)
                .start();
        process.getOutputStream().write(HostProgram.PERL.getBytes(UTF_8));
        process.getOutputStream().flush();
        String line;
        do {
            line = Message.readLine(process.getInputStream());
        } while (!line.equals("edgegateway-ready"));
    }

    void send(String operation, Map<String, String> arguments) throws IOException {
        Map<String, String> fields = new HashMap<>(always);
        fields.putAll(arguments);
        fields.put("op", operation);
        new Message(fields).writeTo(process.getOutputStream());
    }

    Message ask(String operation, Map<String, String> arguments) throws IOException {
        send(operation, arguments);
        Message reply = Message.readFrom(process.getInputStream());
        always.put("token", reply.fields().getOrDefault("token", token()));
        return reply;
    }

    String token() {
        return always.getOrDefault("token", "");
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
