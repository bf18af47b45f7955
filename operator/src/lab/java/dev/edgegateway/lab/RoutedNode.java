package dev.edgegateway.lab;

/** A network namespace whose router is a {@link SystemdHost}. */
public final class RoutedNode implements AutoCloseable {
    public static final String ADDRESS = "10.81.0.2";

    private final NetworkNamespace network = new NetworkNamespace(1);

    public RoutedNode(SystemdHost host) {
        network.joinBehind(host.name(), "10.81.0.1", ADDRESS);
    }

    /** A program of this machine, to be run on the Node. */
    public Command command(String program) {
        return Command.of("nsenter", "--net=/run/netns/" + network.name(), Command.find(program));
    }

    @Override
    public void close() {
        network.close();
    }
}
