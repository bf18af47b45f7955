package dev.edgegateway.converge;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Part;

/**
 * Something that is retried at a pace of its own.
 *
 * @param subject the hash of a config where only that config is meant, and otherwise empty
 */
record Task(String name, String subject) {
    static final Task LOG_IN = new Task("log in", "");
    static final Task LOOK = new Task("look", "");
    static final Task READ = new Task("read", "");
    static final Task CLAIM = new Task("claim", "");
    static final Task INSTALL = new Task("install", "");
    static final Task INTEGRATE = new Task("integrate", "");
    static final Task FORWARD = new Task("forward", "");
    static final Task KEEP = new Task("keep", "");
    static final Task RESTORE = new Task("restore", "");

    static Task ship(Part part) {
        return new Task("ship " + part, "");
    }

    /** For the faults of one config, which say nothing about the next. */
    static Task accept(ConfigFile config) {
        return new Task("accept", config.hash());
    }

    static Task repair(Action.Remedy remedy) {
        return new Task("repair " + remedy, "");
    }
}
