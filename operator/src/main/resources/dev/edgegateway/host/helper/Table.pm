package Table;
# Keeps the kernel's table and the stored files in step. Callers hold the lock.
use strict;
use warnings;

my $TABLE = 'inet edgegateway';

sub stored_text { return Files::slurp(Files::lasting('forwards')) }

sub stored_input { return Input::parse(stored_text()) }

sub listing { return Programs::nft_list(qw(list table), split / /, $TABLE) }

sub is_intact {
    my $path = Files::volatile('listing');
    return -e $path ? listing() eq Files::slurp($path) : stored_text() eq '';
}

sub has_probes { return Programs::nft_list(qw(list chain), split(/ /, $TABLE), 'probes') =~ /snat/ ? 1 : 0 }

# Returns the health and the routes for this input, after a short look at the servers that are new.
sub survey {
    my ($input) = @_;
    my ($health, $routes) = (Health::stored($input), Routes::stored($input));
    Health::check_new($health);
    my @new = Routes::with_way($routes, '') or return $health, $routes;
    Programs::nft("table $TABLE {\n", Routes::chain(), "}\n") if !has_probes();
    return $health, Routes::updated($routes, Routes::probe($input, \@new, 0.3));
}

sub replace {
    my ($rules) = @_;
    unlink map { Files::volatile($_) } qw(listing rules);
    Programs::nft("add table $TABLE\ndelete table $TABLE\n", $rules ? "table $TABLE {\n$rules}\n" : ());
    return $rules ? Conntrack::make_room() : Answers::stop_listening();
}

sub note {
    my ($rules) = @_;
    Files::store(Files::volatile('listing'), listing());
    return Files::store(Files::volatile('rules'), $rules);
}

sub load {
    my ($input, $health, $routes) = @_;
    # A stored file that is damaged must not stand in the way of a good one.
    my $former = stored_text() eq $input->{text} ? $input : eval { stored_input() } // Input::parse('');
    my $rules = Rules::text($input, $health, $routes);
    # What a reboot needs is written first, so that a full disk changes nothing.
    my @commits = (Files::stage(Files::lasting('routes'), Routes::text($routes)), Files::stage(Files::lasting('forwards'), $input->{text}),
        Files::stage(Files::volatile('health'), Health::text($health)));
    my $is_current = $rules && $rules eq Files::slurp(Files::volatile('rules')) && is_intact();
    replace($rules) if !$is_current;
    Flows::sweep($input, $former, $health);
    $_->() for @commits;
    note($rules) if !$is_current;
    return;
}

# Follows a change of health or of routes. A full disk must not keep a dead server in the table, so the rules go first.
sub follow {
    my ($input, $health, $routes) = @_;
    my $rules = Rules::text($input, $health, $routes);
    if ($rules ne Files::slurp(Files::volatile('rules'))) {
        replace($rules);
        note($rules);
    }
    Files::store(Files::volatile('health'), Health::text($health));
    return eval { Files::store(Files::lasting('routes'), Routes::text($routes)); 1 } || print {*STDERR} "edgegateway-udp: $@";
}

1;
