
# HAProxy's runtime API.

# A process that has let one command time out is asked nothing more during that request.
my $mute;

# It also gets less time in later requests, until it answers again. A change of names takes five requests to show
# that HAProxy is silent, and status says Ready while they wait.
my $timed_out;

# Gives the reply, which is empty if nothing answers.
sub ask { return ask_at("$run_dir/edgegateway.sock", @_) }

sub ask_at {
    my ($path, $command) = @_;
    return '' if $mute;
    my $socket = IO::Socket::UNIX->new(Peer => $path, Timeout => 5) or return '';
    # A command is at most 8 KB, which the socket takes without our reading the reply meanwhile.
    print {$socket} "$command\n";
    # The master's socket waits for more until then.
    shutdown $socket, 1 if $command =~ /^@/;
    my ($reply, $ready) = ('', IO::Select->new($socket));
    1 while !($mute = !$ready->can_read($timed_out && $reply eq '' ? 1.5 : 5)) && sysread $socket, $reply, 65_536, length $reply;
    $timed_out = $mute;
    return $reply;
}

sub info { return {ask('show info') =~ /^(Pid|Version|description): (.*)$/mg} }

# The ids under which the process holds one of our lists. The operator writes their names with no folder, so a file
# of the same name in another folder is the user's own.
sub list_ids {
    my ($name) = @_;
    my $kind = $name =~ /\.map$/ ? 'map' : 'acl';
    my $path = $name eq $DENIED ? $DENIED_PATH : $name;
    return map { [$kind, "#$_"] } ask("show $kind") =~ m{^(\d+) \(\Q$path\E\)}mg;
}

sub list_differs {
    my ($name) = @_;
    for my $id (list_ids($name)) {
        my @running = sort +ask("show @{$id}") =~ /^\S+ (.*\n)/mg;
        return 1 if join('', @running) ne slurp("$home/current/$name");
    }
    return 0;
}

sub confirmed { return ask(@_) eq "\n" }

# Each change is "add KEY VALUE", "set KEY VALUE" or "del KEY", and is read back.
sub edit_map {
    my ($id, $changes) = @_;
    for (split /\n/, $changes) {
        my ($verb, $key, $value) = split / /;
        return 0 if !confirmed(join ' ', $verb, 'map', $id, $key, $value // ());
        my $expected = defined $value ? qq{value="$value"} : 'found=no';
        return 0 if index(ask("get map $id $key"), $expected) < 0;
    }
    return 1;
}

# HAProxy 2.6 silently drops a payload over its buffer, and commits a partial upload. So each piece is confirmed.
sub replace_map {
    my ($id, $name) = @_;
    my ($version) = ask("prepare map $id") =~ /^New version created: (\d+)/ or return 0;
    for my $lines (slurp("$home/current/$name") =~ /\G(.{1,8000}\n)/sg) {
        return 0 if !confirmed("add map \@$version $id <<\n$lines");
    }
    return confirmed("commit map \@$version $id") && !list_differs($name);
}

sub update_map {
    my ($name, $changes) = @_;
    my @ids = list_ids($name) or fail('unconfirmed');
    for my $id (map { $_->[1] } @ids) {
        next if defined $changes && edit_map($id, $changes);
        replace_map($id, $name) or fail('unconfirmed');
    }
    return;
}

# The rows of "show stat" for one type, which is 1 for frontends and 4 for servers, with the wanted columns.
# A row has about 200 columns, and a change of names waits for this, so the others are not looked at.
sub stat_rows {
    my ($type, @wanted) = @_;
    my ($header, @rows) = split /\n/, ask("show stat -1 $type -1");
    my @columns = split /,/, ($header // '') =~ s/^# //r;
    my %place = map { $columns[$_] => $_ } 0 .. $#columns;
    my @places = map { $place{$_} // scalar @columns } @wanted;
    my $pieces = List::Util::max(@places) + 2;
    return map {
        my @fields = /"/ ? /\G((?:"[^"]*")+|[^,]*),/g : split /,/, $_, $pieces;
        +{map { $wanted[$_] => ($fields[$places[$_]] // '') =~ s/^"|"$//gr } 0 .. $#wanted};
    } @rows;
}

# One line for each server but the backups: address, status, and the code and words of its last check.
sub servers {
    my @rows = @_;
    return join '', map { join(',', @{$_}{qw(addr status check_status last_chk)}) . "\n" } grep { !$_->{bck} } @rows;
}

sub frontends { return stat_rows(1, qw(pxname status slim dcon dses dreq)) }
sub server_rows { return stat_rows(4, qw(bck addr status check_status last_chk scur)) }

# Those that a runtime command has paused, shut down, or left no connection to accept.
sub closed_among {
    return map { $_->{pxname} } grep { $_->{status} =~ /^(PAUSED|STOP)/ || $_->{slim} eq '0' } @_;
}

# The connections and requests that their rules have refused since this worker started.
sub refused_by {
    return List::Util::sum0(map { $_ || 0 } map { @{$_}{qw(dcon dses dreq)} } @_);
}
