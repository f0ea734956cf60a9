use wardrop_network::{LinkId, Model, NodeId, Turn, UnlistedTurns};

use crate::model;

fn stranded(model: &Model) -> Vec<(usize, usize)> {
    model.stranded_trips().unwrap().iter().map(|lost| (lost.origin.index(), lost.destination.index())).collect()
}

#[test]
fn closed_nodes_barred_links_and_banned_turns_each_strand_trips() {
    let chain = model(3, 3, &[(0, 1), (1, 2), (1, 0)], &[(0, 1), (0, 2), (2, 2)]);
    assert_eq!(stranded(&chain), []);
    let changes: [fn(&mut Model); 5] = [
        |model| model.nodes_mut()[1].through = false,
        |model| model.links_mut()[1].closed = true,
        |model| model.add_turn(Turn::banned(LinkId::new(0), LinkId::new(1))),
        |model| {
            model.add_turn(Turn::new(LinkId::new(0), LinkId::new(2), 0.0));
            model.set_unlisted_turns(UnlistedTurns::Banned);
        },
        |model| model.links_mut()[1].allowed_uses = vec!["bus".into()],
    ];
    for change in changes {
        let mut changed = chain.clone();
        change(&mut changed);
        assert_eq!(stranded(&changed), [(0, 2)]);
    }
}

#[test]
fn stranded_pairs_match_a_transitive_closure() {
    const N: usize = 9;
    let mut random = fastrand::Rng::with_seed(2);
    let pairs: Vec<_> = (0..N * N).map(|cell| (cell / N, cell % N)).collect();
    for _ in 0..200 {
        let links: Vec<_> = (0..random.usize(..30)).map(|_| (random.usize(..N), random.usize(..N))).collect();
        let mut model = model(N, N, &links, &pairs);
        model.nodes_mut().iter_mut().for_each(|node| node.through = random.u8(..4) > 0);
        let mut joined = [[false; N]; N];
        links.iter().for_each(|&(from, to)| joined[from][to] = true);
        for via in (0..N).filter(|&via| model.nodes()[via].through) {
            pairs.iter().for_each(|&(from, to)| joined[from][to] |= joined[from][via] && joined[via][to]);
        }
        let expected: Vec<_> = pairs.iter().copied().filter(|&(from, to)| from != to && !joined[from][to]).collect();
        assert_eq!(stranded(&model), expected);
    }
}

#[test]
fn islands_come_largest_first() {
    let islands = model(6, 0, &[(0, 1), (3, 2), (3, 4)], &[]).islands().unwrap();
    let ids = |nodes: &[usize]| nodes.iter().map(|&node| NodeId::new(node)).collect::<Vec<_>>();
    assert_eq!(islands, [ids(&[2, 3, 4]), ids(&[0, 1]), ids(&[5])]);
}
