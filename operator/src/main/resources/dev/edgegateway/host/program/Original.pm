# Keeps the files that the host had before us, in the folder edgegateway-original, and puts them back.
package Original;

# The originals of an earlier takeover move aside, since it is the latest ones that must be put back.
sub keep ($host) {
    my ($config_dir, $original) = @{$host}{qw(config_dir original)};
    my @files = Release::linked_files();
    my @names = grep { -f "$config_dir/$_" && !Release::is_linked($host, $_) } @files or return;
    if (grep { Files::slurp("$original/$_") ne (Release::is_linked($host, $_) ? '' : Files::slurp("$config_dir/$_")) } @files) {
        Layout::keep_copies("$original/earlier", map { $_ => "$original/$_" } @files);
        unlink map { "$original/$_" } @files;
        Debian::forget_stock_config($host) if $host->{is_system};
    }
    Files::make_folders($original);
    Files::copy("$config_dir/$_", "$original/$_") for @names;
    return;
}

# Returns the path of the file that would be put back under this name.
sub path_of ($host, $name) {
    my $path = "$host->{original}/$name";
    return $name eq 'haproxy.cfg' && $host->{is_system} && -f $path ? Debian::diverted_stock_config() // $path : $path;
}

# The request "restore" hands the host back.
sub restore ($host, $request) {
    my ($config_dir, $home, $original) = @{$host}{qw(config_dir home original)};
    Fence::check_token_and_stamp($host, $request);
    Ports::check($host, [split / /, $request->{binds}]);
    Master::switch_or_go_back($host, sub ($transaction) {
        for my $name (grep { -f "$original/$_" } Release::linked_files()) {
            # The config may name its lists by their full paths, so it can be checked only once they are back.
            ConfigCheck::check($host, path_of($host, $name)) if $name eq 'haproxy.cfg';
            Files::copy(path_of($host, $name), $transaction->protect("$config_dir/$name"));
        }
        Master::activate($host);
    });
    unlink map { "$config_dir/$_" } grep { Release::is_linked($host, $_) } Release::linked_lists();
    if ($host->{is_system}) {
        Udp::uninstall($host);
        Debian::undo_integration($host);
    }
    rename "$home/edits", "$original/edits-" . Files::timestamp();
    Files::remove(map { "$original/$_" } Layout::surplus(grep { /^edits-/ } Files::entries($original)));
    # Our folder goes last. As long as it names an owner, the operator repeats a restore that was cut short.
    Files::remove($home);
    return {};
}
